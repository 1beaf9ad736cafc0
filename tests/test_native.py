#!/usr/bin/env python3
"""Tests the native engine's options, and the errors that its optimised code must still report.

The environment variable HVM_BUILD names the directory that holds hvm; it defaults to build/.
"""

import re
import subprocess
import unittest

from test_commands import BUILD, SAMPLE_OUTPUT, TIMEOUT_SECONDS, CommandTest

STEPS = ("lift", "optimise", "expand", "select", "allocate")

# Its loop has eight values, and no call.
CROWDED = """\
let rec turn n a b c d e f g =
  if n = 0 then a + b + c + d + e + f + g else turn (n - 1) b c d e f g (a * g)
let _ = printInt (turn (readInt ()) 1 2 3 4 5 6 7)
"""

IMPORTS = """\
import Array
import Char
import Float
import Int
import String
let opaque x = Array.get 0 (Array.make 1 x)
"""

# Loops that almost prove their index to be in range: the start, the test, the index and the step.
STRAYING = (
    ("0", "i <= size", "i", "1"),
    ("0", "i < size + 1", "i", "1"),
    ("0", "i <= size + 1", "i", "1"),
    ("0", "i < size", "i + 1", "1"),
    ("0", "i <= size - 1", "i + 1", "1"),
    ("0", "i <= size - opaque 0", "i", "1"),
    ("0", "i < size", "i - 1", "1"),
    ("-1", "i < size", "i", "1"),
    ("opaque (-1)", "i < size", "i", "1"),
    ("1", "i < size", "i", "-1"),
    ("0", "i <> size", "i", "2"),
    ("1", "i < size", "i", "Int.greatest"),
    ("0", "i < size", "(i - 2) &&& -2", "1"),
    ("size", "i >= 0", "i", "-1"),
    ("size - 1", "i >= -1", "i", "-1"),
    ("0", "i < 9", "1 << 61", "1"),
)

# The loop's own test lets the counter wrap, and it is then below any length.
WRAPPING = """\
let walk a last =
  let rec go i total =
    if {test} then go (i + {step}) (if i < Array.length a then total + Array.get i a else total)
    else total
  in go (Int.greatest - 7) 0
let _ = printInt (opaque walk (Array.make 3 1) Int.greatest)
"""

# Each asks for more memory on a slow path of its own, while other values are live.
HOARDS = {
    "a cell": "let rec go n x xs = go (n + 1) (x +. 1.0) ((n, Float.toInt x) :: xs)\n"
              "let _ = go 0 0.0 []",
    "a boxed float": "let rec go i x a = go (i + 1) (x *. 1.000001) (Array.set i x a)\n"
                     "let _ = go 0 1.0e60 (Array.make 800000 0.0)",
    "a copy of an array": "let rec go i a kept = go (i + 1) (Array.set 0 i a) (a :: kept)\n"
                          "let _ = go 0 (Array.make 5000 0) []",
    "a longer array": "let rec go i a = go (i + 1) (Array.push i a)\nlet _ = go 0 Array.empty",
    "a longer string": 'let rec go i text = go (i + 1) (text ++ "abc")\nlet _ = go 0 ""',
    "a larger stack": "let rec go n x = Float.toInt x ^^^ 3 * go (n + 1) (x +. 1.0)\n"
                      "let _ = printInt (go 0 0.0)",
    "a fiber": "signature Ask = | ask : Int => Int\n"
               "let rec go n =\n"
               "  handle `q in opaque (fn () => ask `q 1 + go (n + 1)) ()\n"
               "  with | ask n => resume n * 3 end\n"
               "let _ = printInt (go 0)",
    "a copy of a fiber": "signature Ask = | ask : Int => Int\n"
                         "let rec go ask n = go ask (ask n + 1)\n"
                         "let _ = printInt (handle `q in opaque go (ask `q) 0\n"
                         "  with | ask n => resume n * resume 0 end)",
}


class Options(CommandTest):
    def test_few_registers_give_the_same_output(self) -> None:
        for count in ("4", "5", "13", "1000", "9" * 30):
            with self.subTest(count):
                self.assert_prints(f"hvm run --registers={count} sample.he", SAMPLE_OUTPUT)

    def test_registers_in_a_session(self) -> None:
        typed = CROWDED.replace("readInt ()", "3").replace("\nlet _", " ;;\nlet _") + ";;\n"
        result = subprocess.run([BUILD / "hvm", "repl", "--registers=4"], input=typed, text=True,
                                capture_output=True, timeout=TIMEOUT_SECONDS)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertIn("85", result.stdout.split())

    def test_registers_limit_the_allocator(self) -> None:
        self.write("crowded.he", CROWDED)

        def loop(options: str) -> str:
            listing = self.succeed(f"hvm dis --native=allocate {options} crowded.he").stdout
            blocks = r"(?m)^  b.* in loop b\d+\n(?:    .*\n)*"
            return "".join(re.findall(blocks, listing.partition("\nstub ")[0]))

        self.assertRegex(loop(""), r"(?s)\A(?!.*slot).* = mul ")
        self.assertIn("slot", loop("--registers=4"))
        self.assertLessEqual(len(set(re.findall(r"v\d+:(\w+) =", loop("--registers=4")))), 4)

    def test_each_step_is_shown(self) -> None:
        self.write("p.he", f"{IMPORTS}let _ = printInt (opaque (readInt ()) / 7 * 3)")
        lift, optimise, expand, select, allocate = (
            self.succeed(f"hvm dis --verify --native={step} p.he").stdout for step in STEPS)
        for before, after, change in (
                (lift, optimise, "= mul_high "), (optimise, expand, "= call_c "),
                (expand, select, r"= address \[v\d+ \+ v"), (select, allocate, r"v\d+:r\w+ = ")):
            with self.subTest(change):
                self.assertRegex(before, r"\Afunction main#0\n  b0:\n")
                self.assertNotRegex(before, change)
                self.assertRegex(after, change)
        self.assertNotIn("\nstub ", optimise)
        self.assertIn("\nstub release\n", expand)

    def test_no_step_is_shown(self) -> None:
        self.assert_prints("hvm dis --native=none sample.he", "")

    def test_wrong_values(self) -> None:
        lines = {f"hvm {command} --registers={value} sample.he": f"from 4 up, not '{value}'"
                 for command in ("run", "repl", "dis")
                 for value in ("3", "0", "-4", "+4", "4x", "four")}
        lines |= {"hvm run --registers": "--registers needs a value",
                  "hvmc --registers=4 sample.he": "'--registers=4'",
                  "hvm dis --native=polish sample.he": "no step 'polish'",
                  "hvm dis --native= sample.he": "",
                  "hvm run --native=lift sample.he": "'--native=lift'"}
        for line, text in lines.items():
            with self.subTest(line):
                self.assert_one_error(self.execute(line), 64, text)


class Failures(CommandTest):
    def assert_fails_as_interpreted(self, program: str, text: str) -> None:
        """The message and the backtrace must be the same too."""
        self.write("p.he", IMPORTS + program)
        expected = self.execute("hvm run --engine=interp p.he")
        self.assertNotIn(expected.returncode, (0, 1), expected.stderr)
        self.assertIn(text, expected.stderr)
        for options in ("", "--registers=4"):
            actual = self.execute(f"hvm run --engine=native --verify {options} p.he")
            self.assertEqual((actual.returncode, actual.stdout, actual.stderr),
                             (expected.returncode, expected.stdout, expected.stderr))

    def test_index_out_of_range(self) -> None:
        for start, test, index, step in STRAYING:
            for module, subject, turn in (
                    ("Array", "Array.make 3 1", f"a (total + Array.get ({index}) a)"),
                    ("Array", "Array.make 3 1", f"(Array.set ({index}) 0 a) total"),
                    ("String", '"abc"', f"a (total + Char.code (String.get ({index}) a))")):
                program = (f"let rec go i a total = if {test} then go (i + {step}) {turn} else a\n"
                           f"let walk a = go ({start}) a 0\n"
                           f"let _ = printInt ({module}.length (opaque walk ({subject})))\n")
                with self.subTest(program):
                    self.assert_fails_as_interpreted(
                        program.replace("size", f"{module}.length a"), "index")

    def test_counter_wraps(self) -> None:
        for test, step in (("i <> 0", 1), ("i <= last", 1), ("i < last", 2), ("i < last", 3)):
            with self.subTest(test, step=step):
                self.assert_fails_as_interpreted(WRAPPING.format(test=test, step=step), "index")

    def test_float_is_no_integer(self) -> None:
        for real in ("4611686018427387904.0", "-4611686018427388928.0", "Float.nan",
                     "Float.infinity"):
            with self.subTest(real):
                self.assert_fails_as_interpreted(
                    f"let _ = printInt (Float.toInt (opaque ({real})))", "error")

    def test_code_is_no_character(self) -> None:
        for code in ("-1", "256"):
            with self.subTest(code):
                self.assert_fails_as_interpreted(
                    f"let _ = printInt (Char.code (Char.ofCode (opaque ({code}))))", "error")

    def test_memory_runs_out_on_a_slow_path(self) -> None:
        for name, program in HOARDS.items():
            self.write("p.he", IMPORTS + program)
            for options in ("", "--registers=4"):
                with self.subTest(name, options=options):
                    result = self.execute(f"hvm run --verify --max-memory=8M {options} p.he")
                    self.assert_one_error(result, 2, "out of memory")
                    self.assertRegex(result.stderr, r"backtrace:\n  in (go|the ask|Array)\b")


if __name__ == "__main__":
    unittest.main()
