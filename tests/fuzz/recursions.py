"""Sketches of recursion whose results are combined by integer operators.

Some can take an accumulator or share a call, and the others only just cannot.
"""

from typing import NamedTuple

import shots
from sketches import Form, Sketch, statement

OPERATORS = ("+", "+", "+", "*", "&&&", "|||", "^^^", "-")
MOST_CALLS = 1000  # of one recursion; so many that no effect with a budget is used in it


class Descent(NamedTuple):
    """How a parameter `n` comes to an end. A pattern in `otherwise` may bind `x`."""

    start: str
    opening: str  # what precedes the last value
    otherwise: str  # what stands between that and the recursive case
    steps: tuple[str, ...]
    closing: str = ""


def descent(s: Sketch) -> Descent:
    g, small = s.g, f"(opaque {s.atom()} &&& 7)"
    down, up = ("n - 1", "n - 1", "n - 2", "n - 3"), ("n + 1", "n + 2", "n + 3")
    missed = "(n &&& 31) / 4 = 6"  # for a step that has gone past a limit of zero
    return g.pick((
        Descent(small, f"if {g.pick(('n <= 0', 'n < 2', '0 >= n', 'not (n > 1)'))} then", "else",
                down),
        Descent(small, f"if n = 0 || {missed} then", "else", down),
        Descent(small, "match n with 0 =>", f"| 1 => 1 | _ => if {missed} then 5 else", down,
                "end"),
        Descent("0", f"if {g.pick(('n >= limit', 'limit - 1 < n'))} then", "else", up),
        Descent("0", "if n = limit || n / 4 = 2 then", "else", up),
        Descent(f"({small} * 5)", "if n <= 0 then", "else", ("n / 2", "n >> 1", "n / 3", "n - 4")),
        Descent(f"(range {small})", "match n with [] =>", "| x :: rest =>", ("rest",), "end"),
        Descent(f"(grow {small} 3)", "match n with Leaf =>", "| Node left x right =>",
                ("left", "right"), "end")))


def combined(s: Sketch, _: int) -> str:
    g, go, way = s.g, s.g.name("go"), descent(s)
    usual = g.pick(OPERATORS)
    varies = g.chance(0.4)
    outer = s.having("k", *["n"] * (way.steps[0][0] == "n")).repeated(MOST_CALLS)
    inner = outer.having(*["x"] * ("x" in way.otherwise))

    def operand(here: Sketch) -> str:
        if g.chance(0.05):
            return f"(100 / ({here.atom()} {'&&& 7' if g.may_fail else '||| 1'}))"
        return here.integer(g.pick((0, 0, 0, 0, 1)))

    def call() -> str:
        other = g.pick(("k", "(k + 1)", "(k - 1)", inner.atom())) if varies else "k"
        return f"{go} ({g.pick(way.steps)}) {other}"

    def path() -> str:
        parts = [call() for _ in range(g.pick((1, 1, 2, 2)))]
        parts += [operand(inner) for _ in range(g.pick((0, 1, 1, 2)))]
        g.random.shuffle(parts)
        text = parts[0]
        for part in parts[1:]:
            left, right = (text, part) if g.chance(0.7) else (part, text)
            text = f"({left} {usual if g.chance(0.9) else g.pick(OPERATORS)} {right})"
        return text

    step = path() if g.chance(0.6) else f"(if odd {inner.atom()} then {path()} else {path()})"
    return (f"let limit = opaque {s.atom()} &&& 7 in\n"
            f"let rec {go} n k = {way.opening} {operand(outer)}\n"
            f"{way.otherwise} {step} {way.closing}\n"
            f"in let once = {go} {way.start} {s.atom()} in\n"
            f"mix once {s.integer()}")


def repeated_call(s: Sketch, _: int) -> str:
    """A call that may be pure is made again: after itself, or after a branch that made it."""
    g, go = s.g, s.g.name("go")
    turn = s.having("n").repeated(MOST_CALLS).integer(g.pick((0, 0, 1)))
    operands = [f"({s.atom()} &&& 3)" for _ in range(2)]

    def call() -> str:
        return f"({go} {g.pick(operands[:1] * 3 + operands)})"

    def use() -> str:
        return g.pick((call(), f"(if odd {s.atom()} then {call()} else {s.integer()})"))

    return (f"let rec {go} n = if n <= 0 then {s.atom()} else mix ({go} (n - 1)) {turn} in\n"
            f"let a = {use()} in let b = mix {s.integer()} {use()} in mix (mix a b) {use()}")


def counting(form: Form) -> Form:
    """Under a handler whose operations become loads and stores."""

    def handled(s: Sketch, size: int) -> str:
        instance = "`" + s.g.name("s")
        inner = s._replace(effects=()).allowing(lambda s, _: s.g.pick((
            f"State.get {instance} ()", f"State.modify {instance} (mix {s.atom()}); {s.atom()}")))
        return (f"let (result, state) = handle {instance} in ({form(inner, size)})\n"
                f"with State.run {s.atom()} in mix result state")

    return handled


STATEMENTS = {
    statement(combined): 0.4,
    statement(counting(combined)): 0.1,
    statement(shots.under(shots.aborting, combined)): 0.1,
    statement(shots.under(shots.many_shots, combined)): 0.03,
    statement(repeated_call): 0.1,
    statement(counting(repeated_call)): 0.05,
    statement(shots.under(shots.many_shots, repeated_call)): 0.03,
}
