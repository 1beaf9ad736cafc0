#!/usr/bin/env python3
"""Tests the compiler's limits in each language; tests/programs/limits/ has those of a run.

A program here that took exponential time would never finish, so nothing needs timing.
The environment variable HVM_BUILD names the directory that holds `hvmc`; it defaults to build/.
"""

import os
import unittest
from itertools import combinations

from test_commands import BUILD, CommandTest

NESTING = 2000
WIDTH = 20_000
SOURCE_BYTES = 64 << 20
ALGEFF = "#lang algeff\n"


def chain(link: str, count: int) -> str:
    """In each link, {0} is its number and {1} is the next."""
    return "\n".join(link.format(i, i + 1) for i in range(count)) + "\n"


def wide(item: str, separator: str = " ") -> str:
    """In each item, {0} is its number."""
    return separator.join(item.format(i) for i in range(WIDTH))


def pigeonhole_rows(holes: int, true: str, false: str) -> list[str]:
    """Rows that cover every value, though no search can show it in polynomial time."""
    cells = range((holes + 1) * holes)
    rows = [[false if i // holes == pigeon else "_" for i in cells] for pigeon in range(holes + 1)]
    rows += [[true if i in pair else "_" for i in cells]
             for hole in range(holes) for pair in combinations(cells[hole::holes], 2)]
    return [f"({', '.join(row)})" for row in rows]


class LimitTest(CommandTest):
    def assert_accepted(self, name: str, text: str) -> None:
        with self.subTest(text[:40]):
            self.write(name, text)
            self.succeed(f"hvmc --strip {name} -o out.hbc")
            self.assertLess(len(self.read("out.hbc")), 1_000_000)

    def assert_refused(self, name: str, text: str, reason: str) -> None:
        with self.subTest(text[:40]):
            self.write(name, text)
            result = self.execute(f"hvmc --check {name}")
            self.assertEqual(result.returncode, 1, result.stderr)
            self.assertRegex(result.stderr, rf"\A{name}:\d+:\d+: error: .*{reason}")


class Sources(LimitTest):
    def test_nesting(self) -> None:
        """Expressions, patterns and types nest up to the limit, and no further."""
        for name, before, inner, after in [
            ("a.he", "let x = ", "1", ""),
            ("a.he", "let f x = match x with | ", "y", " => y end"),
            ("a.he", "type T = ", "Int", ""),
            ("a.eff", "let x = ", "1", ""),
            ("a.eff", "let ", "y", " = 1"),
            ("a.eff", "type t = ", "int", ""),
            ("a.rkt", ALGEFF, "1", ""),
        ]:
            depth = NESTING - before.count("match")
            nested = "(" * depth + inner + ")" * depth
            self.assert_accepted(name, before + nested + after)
            self.assert_refused(name, f"{before}({nested}){after}", "nested more than 2000 deep")

    def test_chains_do_not_nest(self) -> None:
        """Helium's are in the parser's unit tests, and algeff's in test_commands.py."""
        for link, last in [("let x = 1 in ", "x"), ("(); ", "()"), ("1 :: ", "[]"),
                           ("if false then 1 else ", "2")]:
            self.assert_accepted("a.eff", link * (NESTING + 2) + last)
        self.assert_accepted("a.eff", "[" + "1; " * (NESTING + 2) + "1]")

    def test_size(self) -> None:
        """A file one byte past the limit is refused."""
        for name in ("a.he", "a.eff", "a.rkt"):
            with self.subTest(name):
                self.write(name, "")
                os.truncate(self.directory / name, SOURCE_BYTES + 1)
                self.assert_one_error(self.execute(f"hvmc {name}"), 1, "too large")

    def test_constructors(self) -> None:
        """A type with too many constructors is refused."""
        constructors = chain("| C{0}", 60_001)
        self.assert_refused("a.he", "data T = " + constructors, "60000")
        self.assert_refused("a.eff", "type t = " + constructors, "60000")


class Growth(LimitTest):
    def test_inferred_types(self) -> None:
        """Types that double, or square, with each definition are refused."""
        for name in ("a.he", "a.eff"):
            doubling = "let f x0 =\n" + chain("let x{1} = (x{0}, x{0}) in", 100) + "x100"
            squaring = "let f0 x = (x, x)\n" + chain("let f{1} x = f{0} (f{0} x)", 30)
            self.assert_refused(name, doubling, "too large")
            self.assert_refused(name, squaring, "too large")

    def test_declared_types(self) -> None:
        """So are aliases and modules that do."""
        for name, first, link in [
            ("a.he", "type T0 X = Pair X X\n", "type T{1} X = T{0} (T{0} X)"),
            ("a.eff", "type 'a t0 = 'a * 'a\n", "type 'a t{1} = 'a t{0} t{0}"),
            ("a.he", "module M0 = struct let x = 1 end\n",
             "module M{1} = struct module A = M{0} module B = M{0} end"),
        ]:
            self.assert_refused(name, first + chain(link, 60), "too large")

    def test_quadratic_types(self) -> None:
        """Types that only grow a little with each definition are accepted."""
        self.write("a.he", "let f0 x = x\n" + chain("let f{1} x = Some (f{0} x)", 5000))
        self.succeed("hvmc --check a.he")

    def test_shared_annotations(self) -> None:
        """An annotation is checked for each name that it has, so nested ones double the work."""
        self.assert_refused("a.he", "type T = " + "forall (a b : " * 60 + "Int" + ") -> Int" * 60,
                            "too large")

    def test_printed_types(self) -> None:
        """A type that can be checked but not written out is an error only for `--types`."""
        self.write("a.he", "let x = let x0 = 1 in " + chain("let x{1} = x{0}, x{0} in", 60) + "x60")
        self.succeed("hvmc --check a.he")
        result = self.execute("hvmc --check --types a.he")
        self.assertEqual((result.returncode, result.stdout), (1, ""))
        self.assertIn("too large", result.stderr)

    def test_shared_types(self) -> None:
        """algeff never writes a type out, so one that doubles is accepted."""
        links = chain("let x{1} = fun f f x{0} x{0} in", 200)
        self.assert_accepted("a.rkt", f"{ALGEFF}let x0 = 0 in {links} x200")

    def test_inlining(self) -> None:
        """Calls that double with each function compile to bounded code."""
        links = chain("let f{1} x = f{0} (f{0} x) in", 60)
        self.assert_accepted("a.eff", f"let f0 x = x + 1 in {links} f60 0")
        links = chain("let f{1} = fun x f{0} (f{0} x) in", 60)
        self.assert_accepted("a.rkt", f"{ALGEFF}let f0 = fun x +(x, 1) in {links} f60 0")
        tower = "let t f x = f (f x)\nlet _ = printInt (t t t t t (fn x => x + 1) 0)"
        self.assert_accepted("a.he", tower)

    def test_choices_in_a_row(self) -> None:
        """A closure after each choice would hold all those before it."""
        links = chain("let x{0} = pick () in", 1500)
        total = " + ".join(f"x{i}" for i in range(1500))
        self.assert_accepted("a.he", f"""signature Pick = | pick : Unit => Int
            let _ = printInt handle {links} {total} with | pick () => resume 1 + resume 2 end""")

    def test_coverage(self) -> None:
        """Helium refuses a match that is too hard to check, unless a last case settles it."""
        rows = "".join(f"| {row} => 1\n" for row in pigeonhole_rows(8, "True", "False"))
        self.assert_refused("a.he", f"let f x = match x with {rows} end", "too intricate")
        self.assert_accepted("a.he", f"let f x = match x with {rows} | _ => 0 end")
        rows = "".join(f"| {row} -> 1\n" for row in pigeonhole_rows(8, "true", "false"))
        self.assert_accepted("a.eff", f"let f x = match x with {rows}")


class Width(LimitTest):
    """Helium's wide and long forms are checked in about linear time."""

    RECORD = f"data R (A : Type) = {{{wide('f{0} : A', '; ')}}}\n"
    SIGNATURE = f"signature S = {wide('| o{0} : Unit => Int')}\n"

    def test_accepted(self) -> None:
        for text in [
            f"let ({wide('x{0}', ', ')}) = {wide('1', ', ')}",
            f"let f ({wide('(x{0} : Int)', ', ')}) = x0 let _ = f ({wide('1', ', ')})",
            f"let f y = {wide('y, []', ', ')}",
            f"let x = {wide('1', ', ')} {wide('let _ = fst x')}",
            f"{self.RECORD} let r = {{{wide('f{0} = 1', '; ')}}} let _ = {wide('r.f{0}', ' + ')}",
            f"module M = struct {self.RECORD} end module N = M let f (r : N.R Int) = r",
            f"module M : sig {self.RECORD} end = struct {self.RECORD} end",
            f"{self.SIGNATURE} let h = handler {wide('| o{0} () => resume 1')} end",
            f"module M : sig {wide('val x{0} : Int')} end = struct {wide('let x{0} = 1')} end",
            f"let f {wide('x{0}')} = x0 let _ = f {wide('1')}",
            f"let f x = if x < 0 then 0 {wide('elif x = {0} then 1')} else 2",
            f"let f x = match x with {wide('| {0} => 1')} | _ => 0 end",
        ]:
            with self.subTest(text[:40]):
                self.write("a.he", text)
                self.succeed("hvmc --check a.he")

    def test_messages(self) -> None:
        """A long list of names is cut short."""
        self.assert_refused("a.he", self.RECORD + "let r = {f0 = 1}", r"`f12`, \.\.\.\n")
        self.assert_refused("a.he", self.SIGNATURE + "let h = handler | o0 () => 1 end",
                            r"`o12`, \.\.\.\n")

    def test_type_variables(self) -> None:
        """Each gets a name of its own."""
        self.write("a.he", f"let f {wide('x{0}')} = x0")
        result = self.execute("hvmc --check --types a.he")
        names = result.stdout.partition("{")[2].partition(" : ")[0].split()
        self.assertEqual(len(set(names)), WIDTH)


class NestedHandlers(LimitTest):
    """Each `let handle` adds to the effects of all that follows it."""

    COUNT = 1500
    LOG = "signature L = | log : Int => Unit\n"
    CLAUSE = "| log n => printInt n; resume ()"

    def handlers(self, handler: str) -> str:
        """Each is followed by a use of one that lies half way out."""
        return "".join(f"let handle `s{i} with {handler}\nlet _ = log `s{i // 2} {i}\n"
                       for i in range(self.COUNT))

    def test_checking_takes_little_memory(self) -> None:
        """In cubic space these would take gigabytes."""
        plain = self.handlers(f"{self.CLAUSE} end")
        anonymous = "".join(
            f"signature L{i} = | log{i} : Int => Unit\n"
            f"let handle with | log{i} n => printInt n; resume () end\nlet _ = log{i // 2} 0\n"
            for i in range(self.COUNT))
        for name, text in {
            "at the top level": plain,
            "in a function": f"let f () = {plain} in ()",
            "in a structure": f"module M = struct {plain} let x = 1 end",
            "with return clauses": self.handlers(f"{self.CLAUSE} | return x => x end"),
            "as values": f"let h = handler {self.CLAUSE} end\n" + self.handlers("h"),
            "all used last": plain + chain("let _ = log `s{0} 0", self.COUNT),
            "anonymous": anonymous,
        }.items():
            with self.subTest(name):
                self.write("a.he", self.LOG + text)
                words = ["hvmc", "--check", str(self.directory / "a.he")]
                _, status, usage = os.wait4(os.posix_spawn(BUILD / "hvmc", words, os.environ), 0)
                self.assertEqual(status, 0)
                self.assertLess(usage.ru_maxrss, 200 << 10)

    def test_they_run(self) -> None:
        self.write("a.he", self.LOG + self.handlers(f"{self.CLAUSE} end"))
        self.assert_prints("hvm run a.he", chain("{0}", self.COUNT))

    def test_a_missing_effect_is_still_found(self) -> None:
        body = self.handlers("| log _ => resume () end")
        pure = f"let f : Unit -> Unit = fn () => {body} in printInt 1"
        self.assert_refused("a.he", self.LOG + pure, "effect")


if __name__ == "__main__":
    unittest.main()
