#!/usr/bin/env python3
"""Runs long, wide and deep Eff and algeff programs, at sizes where quadratic work would show.

The environment variable HVM_BUILD names the directory that holds `hvm`; it defaults to build/.
"""

import unittest

from test_commands import CommandTest

LONG = 20_000
UNKNOWN_ZERO = "let n = perform (RandomInt 1);;\n"


def each(link: str, count: int = LONG) -> str:
    """In each link, {0} is its number and {1} is the next."""
    return " ".join(link.format(i, i + 1) for i in range(count)) + " "


class Eff(CommandTest):
    def assert_gives(self, text: str, value: int, options: str = "") -> None:
        with self.subTest(text[:60]):
            self.write("a.eff", UNKNOWN_ZERO + text)
            report = self.succeed(f"hvm run {options} a.eff").stdout.splitlines()[-1]
            self.assertEqual(report, f"- : int = {value}")

    def test_chains(self) -> None:
        self.assert_gives(f"length [{each('{0};', 100_000)}]", 100_000)
        self.assert_gives(f"length ({each('n ::')} [])", LONG)
        self.assert_gives(each("1 +") + "n", LONG)
        self.assert_gives(each('print_string "";') + "n", 0)
        self.assert_gives(each("let n = n + 1 in") + "n", LONG)
        self.assert_gives(each("let n = n + 1") + ";; n", LONG)
        self.assert_gives(each("if n = {1} then {1} else") + "7", 7)

    def test_functions_and_arrows_do_not_nest(self) -> None:
        function = f"({each('fun x{0} ->')} x7 : {each('int ->')} int)"
        self.assert_gives(function + each("{0}"), 7)
        self.assert_gives(f"let f {each('x{0}')} = x7 in f {each('{0}')}", 7)

    def test_wide_data(self) -> None:
        cases = each("| C{0} x -> x + {0}", 2000)
        self.assert_gives(f"type t = {each('| C{0} of int', 2000)};; (function {cases}) (C7 n)", 7)
        self.assert_gives(f"let ({each('x{0},')} _) = ({each('n + {0},')} ()) in x7", 7)
        declaration = "type 'a t = {" + each("f{0} : 'a list;") + "};;"
        self.assert_gives(declaration + "let {f7 = x} = {" + each("f{0} = [{0}];") + "} in hd x", 7)

    def test_wide_match(self) -> None:
        """The second row tests the columns that the first skips."""
        cases = f"({each('0, _,', 10_000)} 1) -> 1 | ({each('0, 0,', 10_000)} 2) -> 2 | _ -> 3"
        calls = f"100 * f ({each('n,')} 1) + 10 * f ({each('n,')} 2) + f ({each('n,')} 3)"
        self.assert_gives(f"let f = function {cases} in {calls}", 123, "--engine=cek")

    def test_wide_handler(self) -> None:
        clauses = each("| effect E{0} k -> k {0}", 5000)
        effects = each("effect E{0} : int", 5000)
        self.assert_gives(f"{effects};; handle perform E7 with {clauses}", 7)

    def test_more_printers_than_an_object_has_fields(self) -> None:
        wide = f"let a = ({each('to_string,', 299)} to_string) in let b = ({each('a,', 219)} a) in"
        last = f"let ({each('_,', 219)} ({each('_,', 299)} show)) = b in"
        self.assert_gives(f"{wide} {last} string_length (show 1234)", 4, "--engine=cek")

    def test_deep_types(self) -> None:
        self.assert_gives(each("let n = [n] in") + "length n", 1)

    def test_shared_types(self) -> None:
        """A type near the limit costs little at each use, even to print."""
        large = each("let n = (n, n) in", 16)
        self.assert_gives(large + each("let m = n in") + "1", 1)
        self.assert_gives(large + each("let f () = to_string n in", 100) + "string_length (f ())",
                          5 * 2**16 - 4)


class Algeff(CommandTest):
    def assert_gives(self, text: str, value: int) -> None:
        with self.subTest(text[:60]):
            self.write("a.rkt", "#lang algeff\n" + text)
            self.assert_prints("hvm run a.rkt", f"{value}\n")

    def test_functions_do_not_nest(self) -> None:
        self.assert_gives(f"let f = {each('fun x{0}')} x7 in 1", 1)
        self.assert_gives(f"({each('fun x{0}', 2500)} x7) {each('{0}', 2500)}", 7)

    def test_deep_types(self) -> None:
        self.assert_gives(f"let x = 0 in {each('let x = cons(x, nil()) in')} 1", 1)

    def test_wide_handler(self) -> None:
        body, clauses = each("let x = E{0} 0 in", 5000), each("| E{0} u k -> k {1}", 5000)
        self.assert_gives(f"handle {body} x with {clauses} | return x -> x end", 5000)


if __name__ == "__main__":
    unittest.main()
