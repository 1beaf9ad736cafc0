#!/usr/bin/env python3
"""Tests that programs which are large in one way compile, to bounded code, and run.

The environment variable HVM_BUILD names the directory that holds `hvmc`; it defaults to build/.
"""

import unittest
from functools import reduce

from test_commands import CommandTest


class LargePrograms(CommandTest):
    def assert_computes(self, lines: list[str], answer: int) -> None:
        """`one` is 1, but the compiler cannot know it. Leaves the optimised code in large.hbc."""
        self.write("large.he", "\n".join(["import Sys", "let one = Sys.intArg 0 1", *lines]))
        engines = [name for name in self.succeed("hvm engines").stdout.split() if name != "cek"]
        for level in ("-O0", "-O2"):
            self.succeed(f"hvmc {level} --strip large.he")
            for engine in engines:
                with self.subTest(level=level, engine=engine):
                    result = self.succeed(f"hvm run --engine={engine} --stats large.hbc")
                    self.assertEqual(result.stdout, f"{answer}\n")
                    self.assertIn("live-at-exit: 0\n", result.stderr)

    def test_constant_list_literal(self) -> None:
        """A literal may have 100,000 constant items."""
        items = ", ".join(map(str, range(100_000)))
        self.assert_computes([f"let _ = printInt (foldl (+) 0 [{items}])"], sum(range(100_000)))

    def test_computed_list_literal(self) -> None:
        """A literal may have 10,000 items that are computed."""
        items = ", ".join(f"one + {i}" for i in range(10_000))
        self.assert_computes([f"let _ = printInt (foldl (+) 0 [{items}])"], sum(range(10_001)))

    def test_list_literal_of_calls(self) -> None:
        """Its items keep their order, also when one resumes twice, and the code stays linear."""
        forms = ["twice one", "7", "one", "if one = 1 then twice 2 else 0"]
        items = [forms[i % 4] for i in range(8000)]
        items[5000] = "pick `p ()"
        lines = [
            "signature Pick = | pick : Unit => Int",
            "let rec twice n = if n = 0 then 0 else 2 + twice (n - 1)",
            f"let items `p () = [{', '.join(items)}]",
            "let digest = foldl (fn sum item => (sum * 31 + item) % 1000003) 0",
            "let _ = printInt (handle `p in digest (items `p ()) with",
            "| pick () => resume 5 + resume 6 end)",
        ]
        values = [2, 7, 1, 4] * 2000
        self.assert_computes(lines, sum(
            reduce(lambda total, item: (total * 31 + item) % 1000003,
                   [*values[:5000], picked, *values[5001:]], 0) for picked in (5, 6)))
        self.assertLess(len(self.read("large.hbc")), 1_000_000)

    def test_long_condition(self) -> None:
        """A condition may have 50,000 operands."""
        condition = " && ".join(f"one <> {i + 2}" for i in range(50_000))
        self.assert_computes([f"let _ = printInt (if {condition} then 1 else 2)"], 1)

    def test_local_bindings(self) -> None:
        """A function may have 10,000 bindings in a row."""
        bindings = [f"let x{i + 1} = x{i} + one in" for i in range(10_000)]
        self.assert_computes(["let f x0 =", *bindings, "x10000", "let _ = printInt (f 0)"], 10_000)

    def test_top_level_bindings(self) -> None:
        """A file may have 10,000 definitions that branch."""
        bindings = [f"let x{i + 1} = if x{i} < one then 1 else x{i} + 1" for i in range(10_000)]
        self.assert_computes(["let x0 = 0", *bindings, "let _ = printInt x10000"], 10_000)

    def test_live_values(self) -> None:
        """A frame may hold 2,000 objects while it is captured and copied."""
        lines = [
            "signature Pick = | pick : Unit => Int",
            "let rec size xs = match xs with | [] => 0 | _ :: xs => 1 + size xs end",
            "let f `p () =",
            *(f"let x{i} = range (one + {i % 2}) in" for i in range(2000)),
            "pick `p ()",
            *(f"+ size x{i}" for i in range(2000)),
            "let _ = printInt (handle `p in f `p () with | pick () => resume 1 + resume 2 end)",
        ]
        self.assert_computes(lines, 6003)

    def test_nested_loops(self) -> None:
        """Loops may nest 300 deep, with every counter live in the innermost."""
        depth = 300
        lines = ["let _ = printInt ("]
        lines += [f"let rec l{k} i{k} s{k} = if i{k} >= one then s{k} else l{k} (i{k} + 1) ("
                  for k in range(depth)]
        lines += [f"s{depth - 1} + i0 + 7"]
        lines += [f") in l{k} 0 {f's{k - 1}' if k else '0'}" for k in reversed(range(depth))]
        self.assert_computes([*lines, ")"], 7)

    def test_stuck_count(self) -> None:
        """Copies add to a constant's count and releases do not, so it must stick again in time.
        Arrays bring it close to 2^30 copies, and then the engine's own code takes it past."""
        lines = [
            "let opaque x = Array.get 0 (Array.make 1 x)",
            "let constant = opaque [1, 2, 3]",
            "let rec repeat n f = if n > 0 then (let _ = opaque (f n) in repeat (n - 1) f)",
            "let _ = repeat 1073 (fn _ => Array.make 1000000 constant)",
            "let _ = repeat 1000000 (fn n => (n, constant))",
            "let _ = printIntList constant",
        ]
        self.write("stuck.he", "\n".join(["import Array", *lines]))
        self.assert_prints("hvm run stuck.he", "[1, 2, 3]\n")

    def test_doubling_calls(self) -> None:
        """Forty functions that each call the one before twice compile to bounded code."""
        lines = [
            "let f0 x = x * one + 1",
            *(f"let f{i + 1} x = f{i} (f{i} x)" for i in range(40)),
            "let _ = printInt (if one = 1 then f10 0 else f40 0)",
        ]
        self.assert_computes(lines, 1024)
        self.assertLess(len(self.read("large.hbc")), 1_000_000)

    def test_self_application(self) -> None:
        """A tiny function that calls itself twice, through data, compiles to bounded code."""
        lines = [
            "data rec T = T of (T -> Int)",
            "let twice (T f) = f (T f) + f (T f)",
            "let _ = printInt (if one = 1 then 0 else twice (T twice))",
        ]
        self.assert_computes(lines, 0)
        self.assertLess(len(self.read("large.hbc")), 1_000_000)

    def test_wide_closure(self) -> None:
        """A closure may hold 65,531 values, and one with more is refused."""
        def program(count: int) -> list[str]:
            return [
                "let rec adder k = if k > 1 then adder (k - 1) else",
                *(f"let x{i} = k + {i + 1} in" for i in range(count)),
                "fn y => y" + "".join(f" + x{i}" for i in range(count)),
                "let _ = printInt (foldl (fn sum add => add sum) 0 [adder one, adder 2])",
            ]

        self.assert_computes(program(65_531), 2 * sum(range(2, 65_533)))
        self.write("wide.he", "\n".join(["let one = 1", *program(65_532)]))
        result = self.execute("hvm run wide.he")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, r"\Awide.he:\d+:\d+: error: .*65532 local values")

    def test_wide_shallow_handler(self) -> None:
        """A shallow handler may have 5,519 effects, and one with more is refused."""
        def write(count: int) -> None:
            effects = "".join(f"effect E{i} : int\n" for i in range(count))
            clauses = "".join(f"| effect E{i} _ -> {i}\n" for i in range(count))
            self.write("wide.eff", f"{effects};; shallow handle perform E5518 with {clauses}")

        write(5519)
        self.assert_prints("hvm run -O0 wide.eff", "- : int = 5518\n")
        write(5520)
        result = self.execute("hvm run -O0 wide.eff")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, r"\Awide.eff:\d+:\d+: error: .*limit is 5519")

    def test_wide_match(self) -> None:
        """A match whose rows each test other columns of a wide tuple compiles to bounded code."""
        width = 48
        rows = [
            "| " + ", ".join("True" if i // 2 == row else "_" for i in range(width)) + f" => {row}"
            for row in range(width // 2)
        ]
        subject = ", ".join(f"one = {int(i % 2 == 0 or i > 40)}" for i in range(width))
        self.assert_computes([f"let _ = printInt match {subject} with", *rows, "| _ => 99 end"], 20)
        self.assertLess(len(self.read("large.hbc")), 100_000)

    def test_long_list_patterns(self) -> None:
        """A match with many rows of long list patterns compiles to bounded code."""
        rows = [f"| [{'_, ' * length}last] => last" for length in range(200)]
        lines = ["let _ = printInt match range (150 * one) with", *rows, "| _ => 0 end"]
        self.assert_computes(lines, 149)
        self.assertLess(len(self.read("large.hbc")), 100_000)


if __name__ == "__main__":
    unittest.main()
