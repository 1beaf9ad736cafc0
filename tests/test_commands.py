#!/usr/bin/env python3
"""Tests `hvmc` and `hvm` as commands: their options, their files and their failures.

The environment variable HVM_BUILD names the directory that holds them; it defaults to build/.
"""

import ctypes
import os
import re
import struct
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path
from typing import IO, Union

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("HVM_BUILD", ROOT / "build")).resolve()
TIMEOUT_SECONDS = 120
CHECKSUM_AT, VERSION_AT, SECTIONS_AT = 8, 12, 16  # see vm/hbc.h
PR_SET_MDWE, PR_GET_MDWE, PR_MDWE_REFUSE_EXEC_GAIN = 65, 66, 1  # see prctl(2)

Result = subprocess.CompletedProcess[str]

# Gives every pass something to do.
SAMPLE = """\
import Choice
import Float
import List
import State
import Sys

let rec sum `s n = if n > 0 then (State.modify `s (fn total => total + n); sum `s (n - 1))
let rec fib n (a, b) = if n = 0 then a else fib (n - 1) (b, a + b)
let rec halve n x = if n = 0 then x else halve (n - 1) (x /. 2.0)
let rec sumTo f n = if n = 0 then 0 else f n + sumTo f (n - 1)
let n = Sys.intArg 0 10

let _ = printIntList (
  snd (handle `s in sum `s n with State.run 0)
  :: fib n (0, 1)
  :: sumTo (fn x => x * n) 3
  :: Float.toInt (halve n 4096.0)
  :: handle `e in List.length (List.map (fn x => if x = 7 then error `e x else x) (range n))
     with | error x => x end
  :: List.map (fn x => x * x) (handle `c in Choice.between `c 1 3 with Choice.all))
"""
SAMPLE_OUTPUT = "[55, 55, 60, 4, 7, 1, 4, 9]\n"


def with_checksum(data: bytes) -> bytes:
    rest = data[VERSION_AT:]
    return data[:CHECKSUM_AT] + struct.pack("<I", zlib.crc32(rest)) + rest


class CommandTest(unittest.TestCase):
    """Each test runs in a directory of its own, which holds sample.he."""

    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.directory = Path(directory.name)
        self.write("sample.he", SAMPLE)

    def write(self, name: str, contents: Union[str, bytes]) -> None:
        path = self.directory / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)

    def read(self, name: str) -> bytes:
        return (self.directory / name).read_bytes()

    def files(self) -> list[str]:
        return sorted(path.name for path in self.directory.iterdir())

    def execute(self, line: str, stdout: Union[int, IO[str]] = subprocess.PIPE) -> Result:
        command, *words = line.split()
        return subprocess.run(
            [str(BUILD / command), *words],
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=subprocess.PIPE,
            text=True,
            cwd=self.directory,
            env={name: value for name, value in os.environ.items() if name != "HELIUM_LIB"},
            timeout=TIMEOUT_SECONDS,
        )

    def succeed(self, line: str) -> Result:
        result = self.execute(line)
        self.assertEqual(result.returncode, 0, f"{line}: {result.stderr[-2000:]}")
        return result

    def assert_prints(self, line: str, output: str) -> None:
        self.assertEqual(self.succeed(line).stdout, output)

    def assert_one_error(self, result: Result, status: int, text: str) -> None:
        self.assertEqual(result.returncode, status, result.stderr)
        message = result.stderr.partition("backtrace:\n")[0]
        self.assertRegex(message, rf"\A[^\n]*error: [^\n]*{re.escape(text)}[^\n]*\n\Z")
        self.assertFalse(result.stdout)


class Usage(CommandTest):
    def test_wrong_command_line(self) -> None:
        """A wrong command line gets one message that names the fault, and status 64."""
        for line, text in {
            "hvmc": "source file is missing",
            "hvmc --fast sample.he": "'--fast'",
            "hvmc -O3 sample.he": "'-O3'",
            "hvmc sample.he -o": "-o needs a value",
            "hvmc sample.he other.he": "'other.he'",
            "hvmc --target=vax sample.he": "'vax'",
            "hvmc --dump-ir=polish sample.he": "'polish'",
            "hvmc --disable-pass=polish sample.he": "'polish'",
            "hvmc --disable-pass=perceus sample.he": "cannot be disabled",
            "hvm": "command is missing",
            "hvm walk": "'walk'",
            "hvm run": "is missing",
            "hvm run --fast sample.he": "'--fast'",
            "hvm run --engine=steam sample.he": "'steam'",
            "hvm run --max-memory=lots sample.he": "'lots'",
            "hvm run --max-memory=-1 sample.he": "'-1'",
            "hvm dis sample.he extra": "'extra'",
            "hvm dis --native": "is missing",
            "hvm dis sample.he --fast": "unknown option '--fast' (see 'hvm dis --help')",
            "hvm engines all": "'all'",
            "hvm help sample.he": "unknown command 'sample.he'",
        }.items():
            with self.subTest(line):
                self.assert_one_error(self.execute(line), 64, text)

    def test_help_and_version(self) -> None:
        """Both commands describe themselves on standard output."""
        for command in ("hvmc", "hvm"):
            self.assertRegex(self.succeed(f"{command} --help").stdout, rf"\AUsage: {command} ")
            self.assertRegex(self.succeed(f"{command} --version").stdout, rf"\A{command} \d+\.\d+")

    def test_help_is_found_where_it_is_sought(self) -> None:
        """It may follow other options, and `hvm help` gives it too."""
        self.assert_prints("hvm help", self.succeed("hvm --help").stdout)
        for line in ("hvm help dis", "hvm dis --native --help", "hvm dis sample.he -O0 -h"):
            self.assert_prints(line, self.succeed("hvm dis --help").stdout)

    def test_words_after_the_file(self) -> None:
        """Words after the file are the program's, even if they look like options."""
        self.write("echo.he", "import Sys\nlet _ = printStr (foldl (++) \"\" Sys.args)")
        self.assert_prints("hvm run echo.he --help -O0", "--help-O0")

    def test_statistics(self) -> None:
        """`--stats` adds six counters to standard error, which is otherwise empty."""
        names = "allocations reuses live-at-exit peak-bytes captures continuation-copies".split()
        result = self.succeed("hvm run --stats sample.he")
        self.assertEqual(result.stdout, SAMPLE_OUTPUT)
        self.assertRegex(result.stderr, r"\A" + "".join(rf"{n}: \d+\n" for n in names) + r"\Z")
        self.assertEqual(self.succeed("hvm run sample.he").stderr, "")


class Compiling(CommandTest):
    def test_default_output(self) -> None:
        """The output is named after the source, and runs without it on every engine."""
        self.succeed("hvmc sample.he")
        (self.directory / "sample.he").unlink()
        self.assertEqual(self.files(), ["sample.hbc"])
        for engine in self.succeed("hvm engines").stdout.split():
            self.assert_prints(f"hvm run --engine={engine} sample.hbc", SAMPLE_OUTPUT)

    def test_check_writes_nothing(self) -> None:
        """`--check` neither prints nor writes anything for a valid program."""
        self.assert_prints("hvmc --check sample.he", "")
        self.assertEqual(self.files(), ["sample.he"])

    def test_unreadable_input(self) -> None:
        """A file that is missing, or is a directory, gets one message and status 1."""
        self.write("folder.he/inside", "")
        self.write("folder.hbc/inside", "")
        for command in ("hvmc", "hvm run", "hvm dis"):
            for name in ("missing.he", "missing.hbc", "folder.he", "folder.hbc"):
                with self.subTest(command=command, name=name):
                    self.assert_one_error(self.execute(f"{command} {name}"), 1, "cannot read")

    def test_unknown_extension(self) -> None:
        """A file of another language is refused by its name, whatever it holds."""
        self.write("sample.ml", SAMPLE)
        for command in ("hvmc", "hvm run"):
            self.assert_one_error(self.execute(f"{command} sample.ml"), 1, "unknown extension")

    def test_extensions_in_capitals(self) -> None:
        for name, text in (("A.HE", SAMPLE), ("B.Eff", "1 + 2"), ("C.RKT", "#lang algeff\n3")):
            self.write(name, text)
            self.write(name.lower(), text)
            output = self.succeed(f"hvm run {name.lower()}").stdout
            self.succeed(f"hvmc {name}")
            self.succeed(f"hvmc {name} -o OUT.HBC")
            for file in (name, f"{name[0]}.hbc", "OUT.HBC"):
                self.assert_prints(f"hvm run {file}", output)
        self.write("OUT.HBC", "damaged")
        self.assert_one_error(self.execute("hvm run OUT.HBC"), 1, "cannot read the file")

    def test_unreadable_import(self) -> None:
        """A module or interface that is there but cannot be read is not taken for a missing one."""
        self.write("Folder.he/inside", "")
        self.write("Sealed.he", "")
        self.write("Sealed.she/inside", "")
        for module, message in (
            ("Folder", "main.he:1:8: error: cannot read `Folder.he`: Is a directory"),
            ("Sealed", "Sealed.he:1:1: error: cannot read `Sealed.she`: Is a directory"),
        ):
            with self.subTest(module=module):
                self.write("main.he", f"import {module}")
                result = self.execute("hvmc main.he")
                self.assertEqual(result.returncode, 1)
                self.assertEqual(re.findall(".*error: .*", result.stderr), [message])

    def test_syntax_error(self) -> None:
        """A syntax error is reported once, with its place and its line, and nothing runs."""
        self.write("bad.he", "let _ = printInt 1\nlet x = )\n")
        for command in ("hvmc", "hvm run"):
            result = self.execute(f"{command} bad.he")
            self.assertEqual((result.returncode, result.stdout), (1, ""))
            self.assertEqual(re.findall(r"(\S+) error: ", result.stderr), ["bad.he:2:9:"])
            self.assertIn("let x = )", result.stderr)

    def test_failure_keeps_earlier_output(self) -> None:
        """A failed compile leaves the earlier output as it was, and no other file."""
        self.succeed("hvmc sample.he")
        earlier = self.read("sample.hbc")
        self.write("sample.he", 'let _ = 1 + "one"')
        self.assertEqual(self.execute("hvmc sample.he").returncode, 1)
        self.assertEqual(self.read("sample.hbc"), earlier)
        self.assertEqual(self.files(), ["sample.hbc", "sample.he"])

    def test_output_never_replaces_a_source(self) -> None:
        """Naming the source as the output is refused."""
        self.assert_one_error(self.execute("hvmc sample.he -o ./sample.he"), 1, "source file")
        self.assertEqual(self.read("sample.he").decode(), SAMPLE)

    def test_reproducible_output(self) -> None:
        """Compiling twice gives the same bytes."""
        for level in ("-O0", "-O1", "-O2"):
            self.succeed(f"hvmc {level} sample.he -o first.hbc")
            self.succeed(f"hvmc {level} sample.he -o second.hbc")
            self.assertEqual(self.read("first.hbc"), self.read("second.hbc"))


class BytecodeFiles(CommandTest):
    def compiled(self, options: str = "") -> bytes:
        self.succeed(f"hvmc {options} sample.he")
        return self.read("sample.hbc")

    def assert_refused(self, data: bytes, text: str) -> None:
        self.write("bad.hbc", data)
        for command in ("hvm run", "hvm dis"):
            self.assert_one_error(self.execute(f"{command} bad.hbc"), 1, text)

    def change_format(self, name: str) -> None:
        data = self.read(name)
        (version,) = struct.unpack_from("<I", data, VERSION_AT)
        other = data[:VERSION_AT] + struct.pack("<I", version + 1) + data[SECTIONS_AT:]
        self.write(name, with_checksum(other))

    def test_stored_files(self) -> None:
        """A sample runs on every engine from a file of each released format, and from one whose
        format and code no version has ever had."""
        stored = sorted((ROOT / "tests/stored").glob("*.hbc"))
        self.assertTrue(stored)
        (self.directory / "sample.he").unlink()
        for file in stored:
            self.write(file.name, file.read_bytes())
            for engine in self.succeed("hvm engines").stdout.split():
                self.assert_prints(f"hvm run --engine={engine} {file.name}", SAMPLE_OUTPUT)

    def test_stored_files_without_sources(self) -> None:
        """The code of each released format runs as it is, so stripped files keep working too."""
        stored = sorted((ROOT / "tests/stored").glob("format*.hbc"))
        self.assertGreater(len(stored), 1)
        for file in stored:
            data = file.read_bytes()
            kind, length = struct.unpack_from("<IQ", data, SECTIONS_AT)
            self.assertEqual(kind, 1)  # the sources
            rest = data[SECTIONS_AT + struct.calcsize("<IQ") + length:]
            self.write(file.name, with_checksum(data[:SECTIONS_AT] + rest))
            self.assert_prints(f"hvm run {file.name}", SAMPLE_OUTPUT)

    def test_not_bytecode(self) -> None:
        """An empty file, or one without the magic number, is refused."""
        for data in (b"", b"\x89HBC", SAMPLE.encode()):
            self.assert_refused(data, "not an HVM bytecode file")

    def test_truncated(self) -> None:
        """A file that is cut short is refused, even if its checksum fits."""
        data = self.compiled()
        for length in (CHECKSUM_AT, VERSION_AT, SECTIONS_AT, 20, len(data) // 2, len(data) - 1):
            with self.subTest(length=length):
                self.assert_refused(data[:length], "damaged")
                self.assert_refused(with_checksum(data[:length]), "damaged")

    def test_flipped_bit(self) -> None:
        """A file with one bit changed is refused."""
        data = self.compiled()
        for at in (CHECKSUM_AT, VERSION_AT, *range(SECTIONS_AT, len(data), len(data) // 10)):
            with self.subTest(at=at):
                damaged = bytearray(data)
                damaged[at] ^= 1
                self.assert_refused(bytes(damaged), "damaged")

    def test_strip(self) -> None:
        """`--strip` leaves the sources out and says so; the program still runs."""
        self.assertIn(SAMPLE.encode(), self.compiled())
        self.assertIn("bytecode format", self.succeed("hvmc --strip sample.he").stderr)
        self.assertNotIn(b"let rec", self.read("sample.hbc"))
        self.assert_prints("hvm run sample.hbc", SAMPLE_OUTPUT)

    def test_other_format_runs_from_its_sources(self) -> None:
        """A file of another format is compiled again from the sources that it holds."""
        sources = {
            "main.he": "import Near\nimport Far\nlet _ = printInt (Near.n + Far.n)",
            "Near.he": "let n = 40",
            "Near.she": "val n : Int",
            "include/Far.he": "import List\nlet n = List.length [0, 0]",
        }
        for name, text in sources.items():
            self.write(name, text)
        self.succeed("hvmc -I include main.he")
        for name in sources:
            (self.directory / name).unlink()
        self.change_format("main.hbc")
        self.assert_prints("hvm run main.hbc", "42\n")

    def test_other_format_ignores_sources_on_disk(self) -> None:
        """Files that have changed or appeared since do not alter a stored program."""
        self.compiled()
        self.write("sample.he", "let _ = printInt 0")
        self.write("State.he", "not Helium")
        self.change_format("sample.hbc")
        self.assert_prints("hvm run sample.hbc", SAMPLE_OUTPUT)

    def test_stored_options_are_not_a_command_line(self) -> None:
        """Stored options that are incomplete, or that hvmc never stores, change nothing."""
        def texts(*words: bytes) -> bytes:
            return b"".join(struct.pack("<I", len(word)) + word for word in words)

        header = (ROOT / "tests/stored/unknown_format.hbc").read_bytes()[:SECTIONS_AT]
        files = struct.pack("<I", 1) + texts(b"a.he", b"let _ = printInt 1")
        for option in (b"-I", b"-L", b"--disable-pass", b"--dump-ir", b"--dump-ir=none"):
            with self.subTest(option):
                sources = struct.pack("<I", 1) + texts(option) + files
                section = struct.pack("<IQ", 1, len(sources)) + sources
                self.write("odd.hbc", with_checksum(header + section))
                self.assert_prints("hvm run odd.hbc", "1\n")

    def test_other_format_without_sources(self) -> None:
        """A stripped file of another format is refused, with advice."""
        self.compiled("--strip")
        self.change_format("sample.hbc")
        self.assert_refused(self.read("sample.hbc"), "compile it again")

    def test_disassembly(self) -> None:
        """`hvm dis` shows the code that the compiler dumped, with the source's names."""
        dumped = self.succeed("hvmc -O0 --dump-bytecode sample.he").stdout
        self.assertIn("halve", dumped)
        self.assert_prints("hvm dis sample.hbc", dumped)


class Passes(CommandTest):
    def levels(self) -> dict[str, int]:
        """Each pass, with the lowest level that runs it."""
        lines = self.succeed("hvmc --list-passes").stdout.splitlines()
        return {name: int(level[2:]) for name, level, *_ in map(str.split, lines)}

    def test_list(self) -> None:
        """`--list-passes` gives a name, a level and a summary on each line."""
        listing = self.succeed("hvmc --list-passes").stdout
        self.assertRegex(listing, r"\Alower .*\n([a-z-]+ +-O[012]  \S.*\n)+\Z")

    def test_dump_after_each_pass(self) -> None:
        """`--dump-ir` prints the program after any pass, and does not change the output."""
        self.succeed("hvmc sample.he -o plain.hbc")
        for name in [*self.levels(), "all"]:
            with self.subTest(name):
                dump = self.succeed(f"hvmc --dump-ir={name} sample.he").stdout
                self.assertRegex(dump, r"\A// after [a-z-]+\nfn main")
                self.assertEqual(self.read("sample.hbc"), self.read("plain.hbc"))

    def test_disable_each_optional_pass(self) -> None:
        """Without any one optional pass the answer is the same, and nothing leaks."""
        for name in [name for name, level in self.levels().items() if level > 0]:
            with self.subTest(name):
                result = self.succeed(f"hvm run --verify --stats --disable-pass={name} sample.he")
                self.assertEqual(result.stdout, SAMPLE_OUTPUT)
                self.assertIn("live-at-exit: 0\n", result.stderr)

    def test_name_of_a_pass_that_has_gone(self) -> None:
        """Options still accept `unroll-loops`, which changes nothing and is not listed."""
        self.assertNotIn("unroll-loops", self.levels())
        self.succeed("hvmc --strip sample.he -o plain.hbc")
        self.succeed("hvmc --strip --disable-pass=unroll-loops sample.he")
        self.assertEqual(self.read("sample.hbc"), self.read("plain.hbc"))
        dump = self.succeed("hvmc --dump-ir=unroll-loops sample.he").stdout
        self.assertRegex(dump, r"\A// after unroll\nfn main")

    def test_times(self) -> None:
        """`--time-passes` gives a line on standard error to each pass that runs."""
        times = self.succeed("hvmc --time-passes --disable-pass=sink sample.he").stderr
        self.assertRegex(times, r"\A([a-z-]+ +\d+\.\d+ ms\n)+\Z")
        self.assertIn("simplify", times)
        self.assertNotIn("sink", times)


class Explaining(CommandTest):
    def explanation(self, clauses: str, state: str = "") -> list[str]:
        """Of a handler, on line 4, whose operation is performed by a recursive function."""
        lines = [
            "signature Step = | step : Int => Int",
            "let rec walk `s n = if n = 0 then 0 else step n + walk (n - 1)",
            "let _ = printInt (",
            "handle `s in walk `s (readInt ()) with",
            clauses,
            f"end {state})",
        ]
        self.write("x.he", "\n".join(lines))
        return [line.strip() for line in self.succeed("hvmc --explain x.he").stdout.splitlines()]

    def test_eliminated_handler(self) -> None:
        """The library's State around a loop is said to be gone, and its state a variable."""
        self.assertRegex(
            self.succeed("hvmc --explain sample.he").stdout,
            r"sample.he:\d+:\d+: handler of State: eliminated, with its state in 1 variable\n",
        )

    def test_signature_named_this(self) -> None:
        """A signature that is the `this` of a module or a file goes by the name of that."""
        lines = [
            "import State",
            "module Ask = struct signature this = | ask : Unit => Int end",
            "let _ = printInt (handle Ask.ask () with | Ask.ask () => resume (readInt ()) end)",
            "let _ = printInt (handle State.get () with State.eval (readInt ()))",
        ]
        self.write("named.he", "\n".join(lines))
        explanation = self.succeed("hvmc --explain named.he").stdout
        self.assertCountEqual(re.findall(r"handler of (\w+)", explanation), ["Ask", "State"])

    def test_searching_handler(self) -> None:
        """One is named after its effects, and Eff's own top-level handler is left out."""
        self.write("x.eff", b"effect Get : int effect Stop : int ;; handle perform Get + perform "
                   b"Stop with effect Get k -> k 1 | effect Stop _ -> 0")
        explanation = self.succeed("hvmc --explain x.eff").stdout
        self.assertEqual(re.findall("handler of (.*)", explanation), ["Get, Stop: eliminated"])

    def test_paths_of_a_clause(self) -> None:
        """A clause that never captures is described path by path, and needs only a mark."""
        self.assertEqual(
            self.explanation("| step n => if n = 3 then 0 else resume n"),
            [
                "x.he:4:1: handler of Step: a mark on the stack",
                "x.he:4:14: because it is used in this function, which is recursive or was not "
                "inlined",
                "x.he:5:3: clause step: runs in place on one path, and on another aborts",
            ],
        )

    def test_reason_for_a_capture(self) -> None:
        """A clause that captures is shown with the place that makes it do so."""
        self.assertEqual(
            self.explanation("| step n => 1 + resume n"),
            [
                "x.he:4:1: handler of Step: a fiber",
                "x.he:5:3: clause step: captures its resumption",
                "x.he:5:17: because the clause goes on after this resumes",
            ],
        )

    def test_reason_for_no_state_slots(self) -> None:
        """A next state that has effects is named as what keeps the state out of slots."""
        clauses = "| step n => fn s => resume n (readInt ())\n| return x => fn s => x + s"
        self.assertRegex(self.explanation(clauses, "0")[1], r"x.he:5:31: because .* has no slots")


class NativeCode(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        if "native" not in self.succeed("hvm engines").stdout.split():
            self.skipTest("this build has no native engine")

    def test_listing(self) -> None:
        """The listing shows each function's machine code under its bytecode."""
        self.write("x.he", "let _ = printInt (readInt () * 77)")
        listing = self.succeed("hvm dis --native x.he").stdout
        self.assertRegex(listing, r"; r\d = muli r\d 77\n +[0-9a-f]+  imul \w+, \w+, 0x4D\n")

    def test_perf_map(self) -> None:
        """perf is given an address, a length and a name for each function."""
        command = [str(BUILD / "hvm"), "run", "-O0", "--perf-map", "sample.he"]
        with subprocess.Popen(command, cwd=self.directory, stdout=subprocess.DEVNULL) as process:
            perf_map = Path(f"/tmp/perf-{process.pid}.map")
        self.addCleanup(perf_map.unlink)
        self.assertRegex(perf_map.read_text(), r"(?m)^[0-9a-f]+ [0-9a-f]+ halve#\d+$")

    def test_fallback(self) -> None:
        """Without executable memory the interpreter runs, unless native code was asked for."""
        prctl = ctypes.CDLL(None).prctl
        if prctl(PR_GET_MDWE, 0, 0, 0, 0) < 0:
            self.skipTest("it needs Linux 6.3")

        def run(*words: str) -> Result:
            return subprocess.run(
                [str(BUILD / "hvm"), *words], cwd=self.directory, capture_output=True, text=True,
                preexec_fn=lambda: prctl(PR_SET_MDWE, PR_MDWE_REFUSE_EXEC_GAIN, 0, 0, 0),
            )

        self.assertEqual(run("engines").stdout.split(), ["interp", "cek"])
        self.assertEqual(run("run", "sample.he").stdout, SAMPLE_OUTPUT)
        self.assert_one_error(run("run", "--engine=native", "sample.he"), 64, "unavailable")

    def test_many_functions(self) -> None:
        """Calls reach functions that are translated long after their callers, and again."""
        lines = ["let rec f0 x = if x < 0 then f0 (x + 1) else x"]
        lines += [f"let f{i} x = f{i - 1} (x + {i}) + 1" for i in range(1, 3000)]
        lines += ["let _ = printInt (f2999 0); printInt (f2999 1)"]
        self.write("many.he", "\n".join(lines))
        total = sum(range(3000)) + 2999
        self.assert_prints("hvm run -O0 --engine=native many.he", f"{total}\n{total + 1}\n")


class LostOutput(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("endless.he", "let rec spam n = printInt n; spam (n + 1)\nlet _ = spam 0")

    def printing_commands(self) -> list[str]:
        engines = self.succeed("hvm engines").stdout.split()
        programs = ("sample.he", "endless.he")
        runs = [f"hvm run --engine={engine} {file}" for engine in engines for file in programs]
        return [*runs, "hvm dis sample.he", "hvmc --dump-ir sample.he", "hvmc --help"]

    def test_closed_pipe(self) -> None:
        """Writing to a pipe that nobody reads is a failure, but neither a signal nor news."""
        reader, writer = os.pipe()
        os.close(reader)
        traces = [f"hvm trace --limit=999999999 {form} endless.he" for form in ("", "--html")]
        with open(writer, "w") as pipe:
            for line in (*self.printing_commands(), *traces, "hvmc --types sample.he"):
                result = self.execute(line, pipe)
                self.assertEqual((result.returncode, result.stderr), (2, ""), line)

    def test_full_disk(self) -> None:
        """Standard output that cannot be stored is an error."""
        with open("/dev/full", "w") as full:
            for line in self.printing_commands():
                with self.subTest(line):
                    self.assert_one_error(self.execute(line, full), 2, "cannot write")

    def test_a_failure_does_not_hide_it(self) -> None:
        """The loss is reported beside another error, whose status stands."""
        with open("/dev/full", "w") as full:
            result = self.execute("hvmc --dump-bytecode sample.he -o missing/sample.hbc", full)
        self.assertEqual(result.returncode, 1)
        self.assertIn("cannot write to standard output", result.stderr)

    def test_unwritable_bytecode(self) -> None:
        """A bytecode file that cannot be stored is an error."""
        for path in ("/dev/full", "missing/sample.hbc"):
            self.assert_one_error(self.execute(f"hvmc sample.he -o {path}"), 1, "cannot write")


class Failing(CommandTest):
    def shell(self, line: str) -> Result:
        return subprocess.run(["sh", "-c", line, BUILD / "hvm"], capture_output=True, text=True,
                              cwd=self.directory, timeout=TIMEOUT_SECONDS)

    def test_backtrace_starts_a_line(self) -> None:
        """A raised error has no line end, so it gets one where both streams go to one place."""
        self.write("a.he", 'let _ = printInt (runtimeError "no")')
        self.assertEqual(self.shell('"$0" run a.he').stdout, "Runtime error raised: no")
        self.assertIn("raised: no\nbacktrace:\n", self.shell('"$0" run a.he 2>&1').stdout)

    def test_memory_that_the_system_refuses(self) -> None:
        """The message does not blame --max-memory for it."""
        self.write("a.he", "import Array\nlet _ = Array.make (1 << 50) 0")
        result = self.execute("hvm run --max-memory=100000000G a.he")
        self.assert_one_error(result, 2, "out of memory: the system has no more")


class Algeff(CommandTest):
    def test_nesting(self) -> None:
        """Terms nest up to a limit, which a chain of definitions does not count towards."""
        self.write("nested.rkt", "#lang algeff\n" + "+(1, " * 2000 + "0" + ")" * 2000)
        self.assert_prints("hvm run nested.rkt", "2000\n")
        self.write("chain.rkt", "#lang algeff\nlet x = 0 in " + "let x = +(x, 1) in " * 5000 + "x")
        self.assert_prints("hvm run chain.rkt", "5000\n")
        self.write("excess.rkt", "#lang algeff\n" + "(" * 2001 + "0" + ")" * 2001)
        result = self.execute("hvm run excess.rkt")
        self.assertEqual(result.returncode, 1)
        self.assertIn("nested more than 2000 deep", result.stderr)

    def test_reductions_reach_the_result(self) -> None:
        """The rules of the calculus give the same numbers and booleans as compiled code does."""
        literal = re.compile(r"-?\d+|true|false")
        programs = ROOT / "tests/programs/algeff"
        too_long_or_not_data = ("deep_recursion", "print_function", "types")
        for program in programs.glob("*.rkt"):
            if program.stem.startswith(too_long_or_not_data):
                continue
            with self.subTest(program.name):
                self.write("p.rkt", program.read_bytes())
                steps = self.succeed("hvm trace --reductions --limit 5000 p.rkt").stdout
                last_term = steps.splitlines()[-1].partition(": ")[2]
                result = self.succeed("hvm run p.rkt").stdout
                self.assertEqual(literal.findall(last_term), literal.findall(result))


if __name__ == "__main__":
    unittest.main()
