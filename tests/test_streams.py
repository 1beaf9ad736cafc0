#!/usr/bin/env python3
"""Tests how programs meet their standard streams and signals, on each engine and level.

The environment variable HVM_BUILD names the directory that holds `hvm`; it defaults to build/.
"""

import fcntl
import os
import select
import shutil
import signal
import struct
import subprocess
import termios
import time
import unittest
from itertools import product
from pathlib import Path
from typing import Any, Callable

from test_commands import BUILD, TIMEOUT_SECONDS, CommandTest

IMPORTS = "import Failure\nimport File\nimport Option\nimport String\nimport Sys\n"
READS = [
    "stringOfInt (readInt ())",
    "readLine ()",
    "String.trim (input stdin 2)",
    "handle String.trim (File.input stdin 2) with Failure.orStop",
    'handle Option.withDefault "" (File.inputLine stdin) with Failure.orStop',
]
COUNT = "let rec count n last = if n <> last then (printInt n; count (n + 1) last)\n"
SPIN = "let rec spin n = spin (n + 1)\n"
HVM, HVMC = str(BUILD / "hvm"), str(BUILD / "hvmc")

Process = subprocess.Popen[bytes]


def numbers(count: int) -> bytes:
    return b"".join(b"%d\n" % number for number in range(count))


def is_asleep(process: Process) -> bool:
    """Whether no thread of it is running. One that has ended counts."""
    try:
        states = [path.read_text() for path in Path(f"/proc/{process.pid}/task").glob("*/stat")]
    except OSError:
        return False
    return all(state.rpartition(") ")[2][0] in "SZ" for state in states)


def bytes_in(pipe: int) -> int:
    return int(struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))[0])


class StreamTest(CommandTest):
    def hosts(self, text: str, name: str = "p.he") -> list[list[str]]:
        """Commands that run the program on each engine, and under Node."""
        self.write(name, text)
        engines = self.succeed("hvm engines").stdout.split()
        commands = [[HVM, "run", f"--engine={engine}", name] for engine in engines]
        if shutil.which("node"):
            self.succeed(f"hvmc --target=js {name} -o {name}.js")
            commands.append(["node", f"{name}.js"])
        return commands

    def launch(self, command: list[str], **streams: Any) -> Process:
        """The signals have their default actions, whatever this process inherited."""
        pipes: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        process = subprocess.Popen(["env", "--default-signal", *command], cwd=self.directory,
                                   bufsize=0, **{**pipes, **streams})
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def outcome(self, process: Process, stdin: bytes = b"") -> tuple[bytes, bytes, int]:
        return (*process.communicate(stdin, TIMEOUT_SECONDS), process.returncode)

    def wait_until(self, holds: Callable[[], bool]) -> None:
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while not holds():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def wait_until_stuck(self, process: Process, pipe: int) -> None:
        self.wait_until(lambda: bytes_in(pipe) > 0 and is_asleep(process))

    def needs_c_calls(self) -> None:
        self.write("c.he", 'let _ = (extern "libc.so.6: int abs(int)" : Int -> Int) 0')
        if "libffi" in self.execute("hvm run c.he").stderr:
            self.skipTest("it needs libffi")


class Flushing(CommandTest):
    def commands(self, name: str) -> list[list[str]]:
        engines = self.succeed("hvm engines").stdout.split()
        return [[HVM, "run", level, f"--engine={engine}", name]
                for engine, level in product(engines, ("-O0", "-O2"))]

    def start(self, command: list[str]) -> "subprocess.Popen[bytes]":
        """Standard output and standard error share one pipe, which shows their order."""
        process = subprocess.Popen(command, cwd=self.directory, bufsize=0, stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def assert_prompts(self, name: str, text: str, count: int, ending: bytes) -> None:
        """Prompt N is "N?". It is answered with N, and only once it has arrived."""
        self.write(name, text)
        for command in self.commands(name):
            process = self.start(command)
            assert process.stdin and process.stdout
            for number in range(count):
                is_ready = select.select([process.stdout], [], [], TIMEOUT_SECONDS)[0]
                self.assertTrue(is_ready, f"{command}: no prompt {number}")
                self.assertEqual(os.read(process.stdout.fileno(), 99), b"%d?" % number, command)
                process.stdin.write(b"%d\n" % number)
            self.assertEqual(process.communicate(timeout=TIMEOUT_SECONDS)[0], ending, command)
            self.assertEqual(process.returncode, 0, command)

    def assert_ends(self, name: str, text: str, output: str, status: int) -> None:
        """`output` is a regular expression for how the two streams start."""
        self.write(name, text)
        for command in self.commands(name):
            with self.subTest(text=text, command=command):
                process = self.start([*command[:2], "--max-memory=1M", *command[2:]])
                both, _ = process.communicate(timeout=TIMEOUT_SECONDS)
                self.assertRegex(both.decode(), rf"\A{output}")
                self.assertEqual(process.returncode, status)

    def test_a_prompt_precedes_each_kind_of_read(self) -> None:
        asks = ", ".join(f'(printStr "{number}?"; {read})' for number, read in enumerate(READS))
        program = f"{IMPORTS}let _ = printStr (String.concat [{asks}])"
        self.assert_prompts("p.he", program, len(READS), b"01234")

    def test_a_prompt_precedes_a_read_in_eff(self) -> None:
        program = 'perform (Print "0?"); perform Read'
        self.assert_prompts("p.eff", program, 1, b'- : string = "0"\n')

    def test_output_precedes_each_kind_of_ending(self) -> None:
        for ending, message, status in [
            ("()", r"\Z", 0),
            ("Sys.exit 7", r"\Z", 7),
            ('ignore (String.get 0 "")', r"\S+ error: index 0", 2),
            ("(let xs = range 10000000 in printIntList xs; printIntList xs)",
             r"\S+ error: out of memory", 2),
            ('runtimeError "no"', "Runtime error raised: no", 3),
            ('assertFalse "no"', "Assertion failed: no", 4),
        ]:
            program = f'{IMPORTS}let _ = printStr "so far "; {ending}'
            self.assert_ends("p.he", program, f"so far {message}", status)

    def test_output_precedes_an_error_in_eff(self) -> None:
        self.assert_ends("p.eff", 'perform (Print "so far "); 1 / 0', "so far .*[Dd]ivision", 1)


class NonBlocking(StreamTest):
    def through_small_pipe(self, command: list[str], stream: str, stdin: bytes = b"") -> bytes:
        """What the command writes to a pipe that is read only once it is full."""
        reader, writer = os.pipe()
        fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
        os.set_blocking(writer, False)
        self.write("input", stdin)
        with open(reader, "rb") as pipe, open(self.directory / "input") as source:
            process = self.launch(command, stdin=source, **{stream: writer})
            os.close(writer)
            self.wait_until_stuck(process, reader)
            written = pipe.read()
        self.assertEqual(process.wait(TIMEOUT_SECONDS), 0, command)
        return written

    def test_a_program_loses_no_output(self) -> None:
        for command in self.hosts(f"{COUNT}let _ = count 0 9999"):
            self.assertEqual(self.through_small_pipe(command, "stdout"), numbers(9999), command)
        for command in self.hosts(f"{IMPORTS}let _ = outputString stderr (String.repeat 9999 'x')"):
            self.assertEqual(self.through_small_pipe(command, "stderr"), b"x" * 9999, command)

    def test_the_other_commands_lose_no_output(self) -> None:
        typed = f"{COUNT}count 0 9999\nrange 99\n".encode()
        for command in ([HVM, "dis", "-O0", "sample.he"], [HVM, "trace", "--steps", "sample.he"],
                        [HVMC, "--dump-ir=all", "sample.he"], [HVM, "repl"]):
            expected = self.outcome(self.launch(command), typed)[0]
            self.assertGreater(len(expected), 4096)
            self.assertEqual(self.through_small_pipe(command, "stdout", typed), expected, command)

    def test_each_kind_of_read_waits(self) -> None:
        asks = ", ".join(f'(printStr "?"; {read})' for read in READS)
        for command in self.hosts(f"{IMPORTS}let _ = printStr (String.concat [{asks}])"):
            reader, writer = os.pipe()
            os.set_blocking(reader, False)
            process = self.launch(command, stdin=reader)
            assert process.stdout
            for number in range(len(READS)):
                self.assertEqual(process.stdout.read(1), b"?", command)
                for piece in (b"%d" % number, b"\n"):
                    self.wait_until(lambda: bytes_in(reader) == 0 and is_asleep(process))
                    os.write(writer, piece)
            self.assertEqual(self.outcome(process), (b"01234", b"", 0), command)
            os.close(reader)
            os.close(writer)


class ClosedPipe(StreamTest):
    def test_each_kind_of_write_ends_the_run_quietly(self) -> None:
        """The program's files are still written."""
        programs = [("p.eff", 'perform (Write ("log", "kept"));;\n'
                              'let rec go () = print_string "x"; go ();; go ()')]
        for write in ('printStr "x"', 'outputString stdout "x"',
                      'printStr "x"; ignore (readLine ())',
                      'handle File.outputLine stdout "x" with Failure.orStop'):
            programs.append(("p.he", f'{IMPORTS}let log = openOut "log"\n'
                                     f"let rec go () = ({write}); go ()\n"
                                     'let _ = outputString log "kept"; go (); closeOut log'))
        for name, text in programs:
            for command in self.hosts(text, name):
                self.write("log", "")
                reader, writer = os.pipe()
                os.close(reader)
                process = self.launch(command, stdout=writer)
                os.close(writer)
                self.assertEqual(self.outcome(process)[1:], (b"", 2), (text, command))
                self.assertEqual(self.read("log"), b"kept")

    def test_a_child_has_the_default_signals(self) -> None:
        self.needs_c_calls()
        self.write("p.he", 'let _ = (extern "libc.so.6: int system(const char *)" : '
                           'String ->[IO] Int) "exec grep -e SigIgn -e SigBlk /proc/self/status"')
        ours = sum(1 << number - 1 for number in (signal.SIGPIPE, signal.SIGXFSZ, signal.SIGINT))
        for start in ("--default-signal=PIPE", "--ignore-signal=PIPE", "--block-signal=PIPE"):
            masks = self.outcome(self.launch([start, HVM, "run", "p.he"]))[0].split()[1::2]
            self.assertEqual([int(mask, 16) & ours for mask in masks], [0, 0], start)


class Interrupts(StreamTest):
    # Standard error is not buffered, so it tells when the rest has been.
    BUFFERS = (f'{COUNT}{SPIN}let log = openOut "log"\n'
               'let _ = count 0 5000; outputString log "kept"; outputString stderr "!"\n')

    def interrupt(self, command: list[str], *signals: int) -> tuple[bytes, bytes, int]:
        process = self.launch(command)
        assert process.stderr
        self.assertEqual(process.stderr.read(1), b"!")
        for number in signals:
            process.send_signal(number)
            time.sleep(0.0003)
        process.wait(TIMEOUT_SECONDS)
        return self.outcome(process)

    def test_a_tight_loop_loses_nothing(self) -> None:
        for command in self.hosts(f"{self.BUFFERS}let _ = spin 0; closeOut log"):
            others = [] if command[0] == "node" else [signal.SIGTERM, signal.SIGHUP]
            for number in (signal.SIGINT, *others):
                self.assertEqual(self.interrupt(command, number), (numbers(5000), b"", -number))
                self.assertEqual(self.read("log"), b"kept", command)

    def test_a_signal_that_comes_twice_loses_nothing(self) -> None:
        for command in self.hosts(f"{self.BUFFERS}let _ = spin 0"):
            self.assertEqual(self.interrupt(command, signal.SIGINT, signal.SIGINT),
                             (numbers(5000), b"", -signal.SIGINT), command)

    def test_a_wait_for_input_is_ended(self) -> None:
        for command in self.hosts(f"{self.BUFFERS}let _ = printStr (readLine ()); closeOut log"):
            process = self.launch(command)
            assert process.stderr
            self.wait_until_stuck(process, process.stderr.fileno())
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(TIMEOUT_SECONDS), -signal.SIGINT, command)
            self.assertEqual(self.read("log"), b"kept", command)

    def test_nothing_is_written_twice_or_torn(self) -> None:
        for command, attempt in product(self.hosts(f"{COUNT}let _ = count 0 (-1)"), range(5)):
            with open(self.directory / "out", "wb") as out:
                process = self.launch(command, stdout=out)
                self.wait_until(lambda: os.fstat(out.fileno()).st_size > attempt * 50000)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(TIMEOUT_SECONDS), -signal.SIGINT, command)
            written = self.read("out")
            self.assertTrue(written == numbers(written.count(b"\n")), command)

    def test_a_reader_that_takes_nothing_delays_only_itself(self) -> None:
        self.write("p.he", f"{self.BUFFERS}let _ = count 0 (-1); closeOut log")
        process = self.launch([HVM, "run", "p.he"])
        assert process.stderr
        self.wait_until_stuck(process, process.stderr.fileno())
        process.terminate()
        self.assertEqual(process.wait(TIMEOUT_SECONDS), -signal.SIGTERM)
        self.assertEqual(self.read("log"), b"kept")

    def test_an_ignored_signal_stays_ignored(self) -> None:
        self.write("p.he", f"{self.BUFFERS}let _ = spin 0")
        for name, number in (("INT", signal.SIGINT), ("HUP", signal.SIGHUP)):
            process = self.launch([f"--ignore-signal={name}", HVM, "run", "p.he"])
            assert process.stderr
            process.stderr.read(1)
            process.send_signal(number)
            self.assertRaises(subprocess.TimeoutExpired, process.wait, 0.3)
            process.terminate()
            self.assertEqual(self.outcome(process), (numbers(5000), b"", -signal.SIGTERM))


class SavedInput(StreamTest):
    FORMS = list(product(("\n", "\r\n"), ("utf-8", "utf-16-le", "utf-16-be")))

    def assert_reads(self, text: str, name: str, output: str) -> None:
        for command, (line_end, encoding) in product(self.hosts(text, name), self.FORMS):
            saved = "\ufeff12\n\u017c\U0001F600\n3 x\n".replace("\n", line_end).encode(encoding)
            self.assertEqual(self.outcome(self.launch(command), saved), (output.encode(), b"", 0),
                             (command, saved))

    def test_helium(self) -> None:
        rest = 'printStr (readLine () ++ "|"); printInt (readInt ()); printStr (readLine ())'
        for first in READS[0], READS[1], READS[4]:
            self.assert_reads(f'{IMPORTS}let _ = printStr (({first}) ++ "|"); {rest}', "p.he",
                              "12|\u017c\U0001F600|3\nx")

    def test_eff(self) -> None:
        self.assert_reads("perform Read", "p.eff", '- : string = "12"\n')

    def test_input_keeps_every_byte(self) -> None:
        saved = b"\xef\xbb\xbf1\r\n"
        for command in self.hosts("let _ = printStr (input stdin 99)"):
            self.assertEqual(self.outcome(self.launch(command), saved)[0], saved, command)


class CLibraries(StreamTest):
    def setUp(self) -> None:
        super().setUp()
        self.needs_c_calls()

    def test_their_locale_changes_no_float(self) -> None:
        if subprocess.run("localedef -i de_DE -f ISO-8859-1 ./de_DE", shell=True,
                          cwd=self.directory, capture_output=True).returncode != 0:
            self.skipTest("it needs the sources of locales")
        program = (
            "import Float\nimport Option\n"
            'let _ = (extern "libc.so.6: char *setlocale(int, const char *)" : '
            'Int -> String ->[IO] String) 6 ""\n'
            'let x = Option.withDefault 0.0 (Float.parse "1.5") +. 0.25\n'
            'let _ = printStr (Float.toString x ++ " " ++ Float.format 1 (x *. 2.0) ++ " ")\n'
            'let _ = printStr (Float.toString ((extern "libc.so.6: double atof(const char *)" : '
            'String -> Float) "2,5") ++ "\\n")\n'
        )
        self.write("p.he", program)
        engines = self.succeed("hvm engines").stdout.split()
        runs = [["run", f"--engine={engine}", "p.he"] for engine in engines]
        for words in (*runs, ["repl"], ["trace", "--steps", "p.he"]):
            process = self.launch([f"LOCPATH={self.directory}", "LC_ALL=de_DE", HVM, *words])
            output = self.outcome(process, program.encode())[0].decode()
            self.assertIn("1.75 3.5 ", output, words)
            self.assertIn("2.5", output, words)  # C itself reads the comma
            self.assertNotIn("1,75", output, words)

    def test_they_share_standard_output(self) -> None:
        self.write("p.he",
                   'let put = extern "libc.so.6: int puts(const char *)" : String ->[IO] Int\n'
                   'let wide = extern "libc.so.6: int putwchar(int)" : Int ->[IO] Int\n'
                   'let _ = printStr "a"; ignore (put "b"); ignore (wide 99); printStr "d"')
        self.assert_prints("hvm run p.he", "ab\ncd")


if __name__ == "__main__":
    unittest.main()
