#!/usr/bin/env python3
"""Tests programs' files in surroundings that tests/programs/ cannot set up."""

import os
import re
import shutil
import stat
import subprocess
import unittest

from test_commands import BUILD, TIMEOUT_SECONDS, CommandTest, Result

HEADER = """\
import Error
import Failure
import File
import String

let report = Error.catch (fn failure => outputString stderr (Failure.code failure ++ "\\n"))
let large = String.repeat 100000 'x'
"""


class FileTest(CommandTest):
    def shell(self, script: str) -> Result:
        """In the script, $0 is hvm."""
        return subprocess.run(
            ["sh", "-c", script, str(BUILD / "hvm")],
            cwd=self.directory, capture_output=True, text=True, timeout=TIMEOUT_SECONDS,
        )

    def write_program(self, body: str) -> None:
        self.write("p.he", f"{HEADER}let _ = handle {body} with report\n")

    def assert_ends(self, result: Result, status: int, stderr: str) -> None:
        self.assertEqual((result.returncode, result.stderr), (status, stderr))


class Replacing(FileTest):
    def test_a_failure_keeps_the_old_contents(self) -> None:
        self.write("data", "old")
        self.write_program('File.write "data" large')
        self.assert_ends(self.shell("ulimit -f 1; $0 run p.he"), 0, "EFBIG\n")
        self.assertEqual(self.read("data"), b"old")
        self.assertEqual(self.files(), ["data", "p.he", "sample.he"])

    def test_links_and_permissions_stay(self) -> None:
        self.write("data", "old")
        (self.directory / "data").chmod(0o750)
        (self.directory / "link").symlink_to("data")
        (self.directory / "dangling").symlink_to("made")
        self.write_program('File.write "link" "a"; File.write "dangling" "b"; File.write "new" ""')
        self.assert_ends(self.shell("umask 027; $0 run p.he"), 0, "")
        self.assertEqual((self.read("data"), self.read("made")), (b"a", b"b"))
        modes = [stat.S_IMODE((self.directory / name).stat().st_mode) for name in ("data", "new")]
        self.assertEqual(modes, [0o750, 0o640])

    @unittest.skipIf(os.geteuid() == 0, "root may write to any file")
    def test_a_read_only_file_stays(self) -> None:
        self.write("data", "old")
        (self.directory / "data").chmod(0o444)
        self.write_program('File.write "data" "new"')
        self.assert_ends(self.shell("$0 run p.he"), 0, "EACCES\n")
        self.assertEqual(self.read("data"), b"old")

    def test_redirected_output_is_not_replaced(self) -> None:
        self.write_program('File.write "/dev/stdout" "a"; printStr "b"')
        self.assert_ends(self.shell("$0 run p.he >> out"), 0, "")
        self.assertEqual(self.read("out"), b"ab")


@unittest.skipUnless(shutil.which("strace"), "it needs strace")
class SystemCalls(FileTest):
    """strace shows the calls that reach the system, and makes chosen ones fail."""

    STRACE = "ASAN_OPTIONS=detect_leaks=0 strace -f -y -o calls"

    def setUp(self) -> None:
        super().setUp()
        if self.shell(f"{self.STRACE} true").returncode != 0:
            self.skipTest("processes cannot be traced here")

    def syncs_and_renames(self, command: str) -> list[str]:
        self.assert_ends(self.shell(f"{self.STRACE} -e trace=/sync,/rename {command}"), 0, "")
        calls = re.findall(r"rename|(?<=/)[^/>]*(?=>\))", self.read("calls").decode())
        return ["temporary" if call.endswith(".tmp") else call for call in calls]

    def test_the_file_is_synced_before_the_rename_and_its_directory_after(self) -> None:
        self.write("d/old", "old")
        (self.directory / "link").symlink_to("d/old")
        synced = ["temporary", "rename", "d"]
        self.assertEqual(self.syncs_and_renames("${0}c sample.he -o d/new.hbc"), synced)
        self.write_program('File.write "plain" "a"; File.writeSynced "link" "b"')
        self.succeed("hvmc --target=js p.he")
        for command in ["$0 run p.he"] + ["node p.js"] * bool(shutil.which("node")):
            self.assertEqual(self.syncs_and_renames(command), ["rename", *synced], command)

    def test_a_failed_sync_keeps_the_old_contents(self) -> None:
        self.write("data", "old")
        self.write_program('File.writeSynced "data" "new"')
        result = self.shell(f"{self.STRACE} -e inject=fsync:error=EIO $0 run p.he")
        self.assert_ends(result, 0, "EIO\n")
        self.assertEqual(self.read("data"), b"old")
        self.assertEqual(self.files(), ["calls", "data", "p.he", "sample.he"])

    def test_accept_outlasts_the_failure_of_one_connection(self) -> None:
        self.write("p.he", "import Async\nimport Failure\nimport Tcp\n"
                   "let _ = handle Async.run (fn `async () =>\n"
                   '  let listener = Tcp.listen "127.0.0.1" 0 in\n'
                   '  let client = Tcp.connect "127.0.0.1" (Tcp.port listener) in\n'
                   '  Tcp.write client "met"; printStr (Tcp.read (Tcp.accept listener)))\n'
                   "with Failure.orStop\n")
        if "libuv" in self.execute("hvm run p.he").stderr:
            self.skipTest("it needs libuv")
        for error in ("ECONNABORTED ENETDOWN EPROTO ENOPROTOOPT EHOSTDOWN ENONET EHOSTUNREACH "
                      "EOPNOTSUPP ENETUNREACH EMFILE").split():
            result = self.shell(f"{self.STRACE} -e inject=accept4:error={error}:when=1 $0 run p.he")
            expected = (2, "") if error == "EMFILE" else (0, "met")
            self.assertEqual((result.returncode, result.stdout), expected, error)


class FailedWrites(FileTest):
    def test_size_limit(self) -> None:
        self.write_program('File.append "data" large')
        self.assert_ends(self.shell("ulimit -f 1; $0 run p.he"), 0, "EFBIG\n")

    def test_a_trace_that_outgrows_memory_is_not_cut_short(self) -> None:
        self.write_program('foldl (fn _ _ => printStr (large ++ "\\n")) () (range 1500)')
        result = self.shell("ulimit -v 300000; $0 trace --limit=1000000 -o out p.he")
        self.assert_ends(result, 2, "error: out of memory\n")
        self.assertNotIn("out", self.files())

    def test_a_closed_pipe_can_be_handled(self) -> None:
        self.write_program('File.output stdout "x"; File.flush stdout')
        reader, writer = os.pipe()
        os.close(reader)
        with open(writer, "w") as pipe:
            self.assert_ends(self.execute("hvm run p.he", pipe), 0, "EPIPE\n")

    def test_a_closed_pipe_other_than_standard_output_is_reported(self) -> None:
        self.write_program('outputString (openOut "fifo") (large ++ large)')
        result = self.shell("mkfifo fifo; true < fifo & $0 run p.he")
        self.assert_one_error(result, 2, "cannot write 'fifo': Broken pipe")

    def test_a_lost_prompt_fails_the_read(self) -> None:
        self.write_program('printStr "name? "; ignore (File.inputLine stdin)')
        self.assert_ends(self.shell("echo | $0 run p.he > /dev/full"), 0, "ENOSPC\n")

    def test_a_file_does_not_become_standard_output(self) -> None:
        self.write_program('let f = File.openOut "data" in File.output stdout large; closeOut f')
        self.assert_ends(self.shell("$0 run p.he >&-"), 0, "EBADF\n")
        self.assertEqual(self.read("data"), b"")

    def test_another_error_does_not_hide_lost_output(self) -> None:
        for ending, status in (('assertFalse "no"', 4), ('ignore (String.get 1 "")', 2)):
            with self.subTest(ending):
                self.write_program(f'printStr "x"; {ending}')
                result = self.shell("$0 run p.he > /dev/full")
                self.assertEqual(result.returncode, status)
                self.assertRegex(result.stderr, "(?m)^error: cannot write the program's output")

    def test_a_failing_run_still_writes_its_files(self) -> None:
        self.write_program('let f = File.openOut "data" in File.output f "x"; '
                           "printInt (readInt ()); closeOut f")
        self.assertEqual(self.execute("hvm run p.he").returncode, 2)
        self.assertEqual(self.read("data"), b"x")


class Reading(FileTest):
    def test_a_failed_read_is_not_the_end_of_input(self) -> None:
        self.write_program("printInt (readInt ())")
        self.assert_one_error(self.shell("$0 run p.he < ."), 2, "cannot read: Is a directory")

    def test_the_end_of_a_large_file_needs_little_memory(self) -> None:
        with open(self.directory / "data", "wb") as data:
            data.truncate(8 << 20)
        self.write_program("let rec skip n = if n > 0 then (ignore (File.input stdin 65536); "
                           "skip (n - 1)) in\n"
                           "skip 127; printInt (String.length (File.input stdin 100000000))")
        result = self.shell("$0 run --max-memory=2M p.he < data")
        self.assertEqual((result.stdout, result.stderr), ("65536\n", ""))


class Messages(FileTest):
    def test_nothing_is_cut_from_a_failure(self) -> None:
        for literal, path, reason in (
            ("large", "x" * 100000, "File name too long"),
            ('"a\\000b"', "a\0b", "the path holds a NUL byte"),
        ):
            with self.subTest(reason):
                self.write("p.he",
                           f"{HEADER}let _ = handle File.openIn {literal} with Failure.orStop")
                self.assert_one_error(self.shell("$0 run p.he"), 2, f"'{path}': {reason}")

    def test_nothing_is_cut_from_the_prelude_s_errors(self) -> None:
        self.write_program("ignore (openIn large)")
        self.assert_one_error(self.shell("$0 run p.he"), 2, f"'{'x' * 100000}': File name too long")


class Eff(FileTest):
    def test_write_appends(self) -> None:
        self.write("p.eff", 'perform (Write ("data", "a")); perform (Write ("data", "b"))')
        self.succeed("hvm run p.eff")
        self.assertEqual(self.read("data"), b"ab")

    def test_failed_standard_streams_are_run_time_errors(self) -> None:
        full = "cannot write '<stdout>': No space left on device"
        for program, redirection, message in (
            ("1", "> /dev/full", full),
            ('print_string "x"', "> /dev/full", full),
            ("perform (Read ())", "< .", "cannot read '<stdin>': Is a directory"),
        ):
            with self.subTest(program):
                self.write("p.eff", program)
                result = self.shell(f"$0 run p.eff {redirection}")
                self.assertEqual(result.returncode, 1)
                self.assertEqual(result.stderr.splitlines()[0], f"Runtime error: {message}")


if __name__ == "__main__":
    unittest.main()
