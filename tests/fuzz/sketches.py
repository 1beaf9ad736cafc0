"""Sketches: integer expressions, written straight as Helium text, that are dense in one idiom.

Some optimisations need a shape that typed terms all but never take by chance. A sketch enters a
program as a single primitive, whose operands are two integers and a function that may perform any
effect in scope. So the shrinker can drop a sketch, but not look inside it.
"""

from dataclasses import dataclass
from typing import Callable, NamedTuple, Optional

import blocks
from context import Generator, Scope, Statement, Step
from helium_types import type_text
from terms import INT, function, primitive

POKES = 3  # the most calls of the operand that is a function


@dataclass
class Budget:
    """How many more times an effect may be performed, since each time may double the work."""

    left: int


class Effect(NamedTuple):
    perform: "Form"
    budget: Optional[Budget] = None
    weight: int = 1  # how often code here runs, each time that the effect's handler does


class Sketch(NamedTuple):
    """What is in scope at one place of a sketch."""

    g: Generator
    forms: tuple["Form", ...] = ()
    integers: tuple[str, ...] = ()
    effects: tuple[Effect, ...] = ()

    def having(self, *integers: str) -> "Sketch":
        return self._replace(integers=self.integers + integers)

    def allowing(self, perform: "Form", budget: Optional[Budget] = None) -> "Sketch":
        return self._replace(effects=(*self.effects, Effect(perform, budget)))

    def repeated(self, times: int) -> "Sketch":
        return self._replace(effects=tuple(effect._replace(weight=effect.weight * times)
                                           for effect in self.effects))

    def atom(self) -> str:
        return self.g.pick_recent(self.integers) if self.g.chance(0.8) else self.g.pick("01237")

    def integer(self, size: int = 1) -> str:
        """An atom of the grammar, which often performs an effect."""
        if size > 2:
            return f"({self.g.pick(self.forms)(self, size - 1)})"
        usable = [effect for effect in self.effects
                  if not effect.budget or effect.budget.left >= effect.weight]
        if size <= 0 or not usable or self.g.chance(0.3):
            return self.atom()
        effect = self.g.pick_recent(usable)
        if effect.budget:
            effect.budget.left -= effect.weight
        return f"({effect.perform(self, size - 1)})"


Form = Callable[[Sketch, int], str]


def sequence(s: Sketch, size: int) -> str:
    name = s.g.name("n")
    return f"let {name} = {s.integer(size // 2)} in mix {name} {s.having(name).integer(size // 2)}"


def branch(s: Sketch, size: int) -> str:
    return (f"mix (if odd {s.integer()} then {s.integer(size // 2)} else {s.integer(size // 2)})"
            f" {s.integer()}")


def loop(s: Sketch, size: int) -> str:
    """It carries a float, which is live across the effects of a turn."""
    go, left, total, x = map(s.g.name, ("go", "n", "n", "x"))
    turn = s.having(total, left).repeated(2).integer(size - 1)
    return (f"let rec {go} {left} {total} {x} = if {left} <= 0 then {total} + truncate {x} else\n"
            f"let half = {x} *. 0.5 in let turn = {turn} in\n"
            f"{go} ({left} - 1) (mix {total} turn) (if odd turn then half else half +. {x})\n"
            f"in {go} {s.g.pick(('2', '(opaque 2)'))} {s.atom()} 24.0")


def recursion(s: Sketch, size: int) -> str:
    go, left = s.g.name("go"), s.g.name("n")
    last, turn = s.integer(size // 2), s.having(left).repeated(2).integer(size // 2)
    operands = [turn, f"({go} ({left} - 1))"]
    s.g.random.shuffle(operands)
    return (f"let rec {go} {left} = if {left} <= 0 then {last} else mix {' '.join(operands)}\n"
            f"in {go} (opaque 2)")


def optional(s: Sketch, size: int) -> str:
    """An option is made and opened at once, and a message may be needed only if it is empty."""
    g, found, message, n = s.g, s.g.name("found"), s.g.name("message"), s.g.name("n")
    stem = '"%s"' % ("a" * g.pick((0, 1, 6, 7, 8, 9)))
    order = (f"match String.compare {message} ({stem} ++ stringOfInt {s.atom()}) with"
             " LT => 1 | EQ => 2 | GT => 3 end")
    failure = g.pick((f"hashString {message}", order))
    code = f"Char.code (Char.ofCode ({s.atom()} &&& {256 if g.may_fail else 255}))"
    default = g.pick((failure, s.atom(), code))
    later = g.pick((s.atom(), s.atom(), failure, f"match {found} with None => 0 | Some _ => 1 end"))
    return (f"let {message} = {stem} ++ stringOfInt {s.atom()} in\n"
            f"let {found} = if odd {s.integer(size // 2)} then Some {s.atom()} else None in\n"
            f"let {n} = match {found} with None => {default} | Some x => x end in\n"
            f"mix ({later}) {s.having(n).integer(size // 2)}")


def walk(s: Sketch, size: int) -> str:
    """A loop walks a list of two items that is built only for it, and may keep or skip a part."""
    g, make, go, total, item = s.g, *map(s.g.name, ("make", "go", "n", "n"))
    made = g.pick((f"(left, step * {s.atom()})", f"(left + step, {s.having('left').integer(0)})",
                   "(trace left, step)", "(left, 7 / (step ||| 1))"))
    turn = s.having(total, item).repeated(2).integer(size - 1)
    again = f"{go} (mix {total} {turn})"
    rest = g.pick((f"{again} rest",) * 3 + (
        f"if odd {item} then {total} else {again} rest",
        f"if odd other then List.length rest else {again} rest",
        f"{again} (if odd other then [] else rest)"))
    return (f"let rec {make} left step = if left <= 0 then [] else\n"
            f"{made} :: {make} (left - 1) (step + left) in\n"
            f"let rec {go} {total} items = match items with [] => {total}\n"
            f"| ({item}, other) :: rest => let {total} = {total} + other in {rest} end\n"
            f"in {go} {s.atom()} ({make} (opaque 2) {s.atom()})")


PLAIN_FORMS = (sequence, sequence, sequence, branch, loop, recursion, optional, walk)


def statement(opening: Form, *forms: Form) -> Statement:
    """Defines and prints a sketch that starts with one form, and has the others inside."""

    def define(g: Generator, scope: Scope, size: int) -> Optional[Step]:
        if size < 5 or scope.weight > 2:
            return None
        poke = function([INT], scope.effects, INT)
        operands = [g.leaf(g, scope, INT),
                    primitive(INT, "opaque", g.leaf(g, scope, INT)),
                    g.expression(scope.repeated(POKES), poke, 4)]
        s = Sketch(g, (*PLAIN_FORMS, *forms), ("first", "second"))
        s = s.allowing(lambda s, _: f"trace {s.atom()}")
        s = s.allowing(lambda s, _: f"poke {s.atom()}", Budget(POKES))
        text = (f"let sketch (first : Int) (second : Int) (poke : {type_text(poke)}) =\n"
                f"{opening(s, g.pick((6, 10, 16)))}\nin sketch")
        g.work += 50 * scope.weight
        value = primitive(INT, text.replace("\n", "\n    "), *operands)
        return blocks.name(g, scope, primitive(INT, "trace", value))

    return define
