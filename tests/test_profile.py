#!/usr/bin/env python3
"""Tests `hvm run --profile`: the counts of copies exactly, and of time only what cannot vary.

The environment variable HVM_BUILD names the directory that holds hvm; it defaults to build/.
"""

import re
import shutil
import subprocess
import time
import unittest

from test_commands import BUILD, ROOT, SAMPLE_OUTPUT, CommandTest

Copies = list[tuple[int, int, str, str]]  # bytes, count, kind, place

# Each `keep` holds on to all the old versions, so each update must copy.
COPIER = """\
import Array
import List
import String
let rec keep f x n = if n = 0 then [x] else x :: keep f (f x) (n - 1)
let _ = printIntList (List.map List.length [
  keep (fn a => Array.set 0 1 a) (Array.make 100 0) 7,
  keep (fn a => Array.push 1 a) (Array.make 1000 0) 2,
  keep (fn a => Array.sub 0 50 a) (Array.make 60 0) 3,
  keep (fn a => Array.swap 0 1 a) (Array.make 10 0) 5])
let long = String.join "" (List.map (fn _ => "0123456789") (range 30))
let _ = printInt (List.length (keep (fn s => s ++ "!") long 2))
let _ = printInt (List.length (keep (fn s => s ++ "!") (stringOfInt 7) 50))
"""
COPIES = [
    (8 * (1000 + 1001), 2, "array", "p.he:7"),
    (8 * 100 * 7, 7, "array", "p.he:6"),
    (8 * 50 * 3, 3, "array", "p.he:8"),
    (300 + 301, 2, "string", "p.he:11"),
    (8 * 10 * 5, 5, "array", "p.he:9"),
    (sum(range(1, 51)), 50, "string", "lines"),
]

# Two lines, after which `spin work` repeats `work` as often as the program's argument says.
SPIN = """\
import Array import List import Sys
let spin f = printInt (foldl (fn sum _ => sum + f ()) 0 (range (Sys.intArg 0 1)))
"""

ARITHMETIC = """\
let rec cold n x = if n = 0 then x else cold (n - 1) (x + n)
let rec hot n x = if n = 0 then x else hot (n - 1) ((x * 31 + n) &&& 65535)
let _ = spin (fn () => cold 100 0 + hot 1000000 1 + cold 100 1)
"""

LIBRARY = """\
let tidy xs =
  let count = 1 + List.length (List.take 3 xs) in
  count + List.length (List.rev (xs @ xs))
let _ = let xs = range 100000 in spin (fn () => tidy xs + tidy [1])
"""

PRIMITIVE = """\
let small n = n + 1
let fill n = Array.length (Array.make n "")
let _ = spin (fn () => small (fill 1000000))
"""


def copies_in(report: str) -> Copies:
    rows = re.findall(r"(?m)^ +([\d,]+) +([\d,]+)  (\w+) +(\S+)", report)
    return [(int(size.replace(",", "")), int(count.replace(",", "")), kind, place)
            for size, count, kind, place in rows]


class ProfileTest(CommandTest):
    def engines(self) -> list[str]:
        return [name for name in self.succeed("hvm engines").stdout.split() if name != "cek"]

    def reports(self, words: str) -> list[str]:
        return [self.succeed(f"hvm run --profile --engine={engine} {words}").stderr
                for engine in self.engines()]

    def assert_copies(self, words: str, copies: Copies) -> None:
        for report in self.reports(words):
            self.assertEqual(copies_in(report), copies, report)


class Counts(ProfileTest):
    def test_by_line_and_largest_first(self) -> None:
        self.write("p.he", COPIER)
        for level in ("-O0", "-O2"):
            with self.subTest(level):
                self.assert_copies(f"{level} p.he", COPIES)

    def test_from_bytecode(self) -> None:
        self.write("p.he", COPIER)
        self.succeed("hvmc p.he")
        self.succeed("hvmc --strip p.he -o stripped.hbc")
        (self.directory / "p.he").unlink()
        self.assert_copies("p.hbc", COPIES)
        self.assert_copies("stripped.hbc", COPIES)
        self.assertIn("p.he:7   keep (fn a => Array.push 1 a)", self.reports("p.hbc")[0])

    def test_older_formats(self) -> None:
        for name in ("format1.hbc", "format2.hbc", "format3.hbc"):
            with self.subTest(name):
                shutil.copy(ROOT / "tests/stored" / name, self.directory)
                result = self.succeed(f"hvm run --profile {name}")
                self.assertEqual(result.stdout, SAMPLE_OUTPUT)
                self.assertEqual([row[1:] for row in copies_in(result.stderr)],
                                 [(3, "resumption", "sample.he:20")])

    def test_growth_is_no_copy(self) -> None:
        self.write("p.he", """\
import Array
import String
let rec grow n a s = if n = 0 then Array.length a + String.length s
  else grow (n - 1) (Array.push n a) (s ++ ("a" ++ stringOfInt n))
let _ = printInt (grow 1000 Array.empty "")
""")
        for report in self.reports("p.he"):
            self.assertTrue(report.endswith("\ncopies: none\n"), report)

    def test_resumptions(self) -> None:
        self.write("p.he", """\
import List
signature Pause = | pause : Unit => Int
data rec Step = Done of Int | Paused of (Int -> Step)
let rec deep n = if n = 0 then pause () else 1 + deep (n - 1)
let start n = handle Done (deep n) with | pause () => Paused resume end
let finish k x = match k x with | Done n => n | Paused _ => 0 end
let _ = match start 3 with
  | Paused k => printIntList [finish k 1, finish k 2, finish k 3, finish k 4]
  | Done _ => ()
  end
""")
        for report in self.reports("-O0 p.he"):
            (size, *rest), = copies_in(report)
            self.assertEqual(rest, [3, "resumption", "p.he:6"])
            self.assertGreaterEqual(size, 3 * 4 * 8)  # a word for each frame, at least

    def test_library_returns_to_its_callers_line(self) -> None:
        """`Array.map` copies after its argument, which is on another line, has run."""
        self.write("p.he", """\
import Array
let rec twice n = if n = 0 then 0 else 2 + twice (n - 1)
let a = Array.make 10 1
let b = Array.map twice a
let _ = printIntList (Array.toList b @ Array.toList a)
""")
        for level in ("-O0", "-O2"):
            self.assert_copies(f"{level} p.he", [(80, 1, "array", "p.he:4")])

    def test_other_module(self) -> None:
        self.write("Row.he", "import Array\nlet clear a = Array.set 0 0 a\n")
        self.write("p.he", "import Array\nimport Row\nlet a = Array.make 4 1\n"
                   "let _ = printIntList (Array.toList (Row.clear a) @ Array.toList a)\n")
        self.assert_copies("p.he", [(32, 1, "array", "Row.he:2")])

    def test_many_lines_are_summed(self) -> None:
        start = "import Array\nimport List\nlet both a b = List.length [a, b]\n"
        self.write("p.he", start + "".join(
            f"let _ = let a = Array.make {n} 0 in printInt (both (Array.set 0 1 a) a)\n"
            for n in range(13, 0, -1)))
        rows = [(8 * n, 1, "array", f"p.he:{17 - n}") for n in range(13, 3, -1)]
        self.assert_copies("-O0 p.he", rows + [(8 * (3 + 2 + 1), 3, "any", "other")])

    def test_eff(self) -> None:
        self.write("p.eff", f"""\
let rec keep n s =
  if n = 0 then [] else s :: keep (n - 1) (s ^ "!") ;;
length (keep 3 (to_string 1 ^ "{"x" * 99}")) ;;
""")
        self.assert_copies("p.eff", [(100 + 101 + 102, 3, "string", "p.eff:2")])


class Time(ProfileTest):
    def long_report(self, words: str) -> str:
        """Of a run that has plenty of samples, however fast the machine."""
        for repeats in (4 ** n for n in range(1, 8)):
            report = self.succeed(f"hvm run --profile {words} {repeats}").stderr
            samples = re.search(r"in ([\d,]+) samples", report)
            if samples and int(samples[1].replace(",", "")) >= 40:
                break
        return report

    def assert_hottest(self, program: str, words: str, function: str, line: int) -> None:
        self.write("p.he", SPIN + program)
        self.succeed("hvmc p.he")
        for engine in self.engines():
            self.assertRegex(self.long_report(f"--engine={engine} {words}"),
                             rf"\A\ntime: [\d.]+ s, in [\d,]+ samples\n +\d+%  {function}\n"
                             rf" +\d+%  p\.he:{line + 2} ")

    def test_inlined_loop_of_arithmetic(self) -> None:
        self.assert_hottest(ARITHMETIC, "p.he", "hot", 2)
        self.assert_hottest(ARITHMETIC, "p.hbc", "hot", 2)

    def test_library_counts_towards_its_caller(self) -> None:
        self.assert_hottest(LIBRARY, "p.he", "tidy", 3)
        self.assert_hottest(LIBRARY, "-O0 p.he", "tidy", 3)

    def test_primitives_and_freeing(self) -> None:
        self.assert_hottest(PRIMITIVE, "p.he", "fill", 2)

    def test_waiting_is_not_sampled(self) -> None:
        self.write("p.he", "let _ = printInt (readInt ())")
        with subprocess.Popen([BUILD / "hvm", "run", "--profile", "p.he"], cwd=self.directory,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, text=True) as process:
            time.sleep(0.5)
            output, report = process.communicate("7\n")
        self.assertEqual(output, "7\n")
        self.assertIn("too few samples", report)

    def test_short_run(self) -> None:
        self.write("p.he", 'let _ = printStr "hello"')
        result = self.succeed("hvm run --profile p.he")
        self.assertEqual(result.stdout, "hello")
        self.assertRegex(result.stderr, r"\A\ntime: [\d.]+ s, too few samples.*\ncopies: none\n\Z")


class Runs(ProfileTest):
    def test_failure_and_exit(self) -> None:
        """The report follows whatever the run says without it, and the status is the same."""
        for ending in ("printInt (1 / (Array.get 0 a))", "Sys.exit 7", "printInt (deep 1)"):
            self.write("p.he", f"""\
import Array import List import Sys
let rec deep n = List.length (n :: [deep (n + 1)])
let a = Array.make 3 0
let _ = printIntList (Array.toList (Array.set 0 1 a) @ Array.toList a); {ending}
""")
            for engine in self.engines():
                with self.subTest(ending=ending, engine=engine):
                    words = f"--engine={engine} --max-memory=8M p.he"
                    plain = self.execute(f"hvm run {words}")
                    profiled = self.execute(f"hvm run --profile {words}")
                    self.assertGreater(plain.returncode, 1)
                    self.assertEqual(profiled.returncode, plain.returncode)
                    self.assertEqual(profiled.stdout, plain.stdout)
                    before, _, report = profiled.stderr.partition("\ntime: ")
                    self.assertEqual(re.sub(r"\d+ times", "", before),
                                     re.sub(r"\d+ times", "", plain.stderr))
                    self.assertEqual(copies_in(report), [(24, 1, "array", "p.he:4")])

    def test_programs_run_as_they_do_without_it(self) -> None:
        for path in sorted((ROOT / "tests/programs/updates").glob("*.he")):
            shutil.copy(path, self.directory / "p.he")
            plain = self.execute("hvm run p.he")
            for engine in self.engines():
                with self.subTest(path.name, engine=engine):
                    profiled = self.execute(f"hvm run --profile --verify --engine={engine} p.he")
                    self.assertEqual((profiled.returncode, profiled.stdout),
                                     (plain.returncode, plain.stdout))

    def test_usage(self) -> None:
        self.assert_one_error(self.execute("hvm run --profile --engine=cek sample.he"), 64,
                              "--profile needs the engine 'native' or 'interp'")
        self.assert_one_error(self.execute("hvm repl --profile"), 64, "only for 'hvm run'")

    def test_no_report_without_a_run(self) -> None:
        self.assert_one_error(self.execute("hvm run --profile missing.he"), 1, "cannot read")


if __name__ == "__main__":
    unittest.main()
