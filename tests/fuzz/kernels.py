"""Sketches of the loops and arithmetic that the native engine's back end optimises.

Where a loop starts and stops is chosen here and hidden behind `opaque`. So the generator can run
its counter, and keep only loops that end soon, whether or not they wrap on the way.
"""

import operator
from typing import Callable, NamedTuple, Optional

import shots
from context import Generator
from sketches import Sketch, statement

GREATEST = 2 ** 62 - 1
LEAST = -GREATEST - 1
MOST_TURNS = 12
MOST_GROUPS = 7
COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "<>": "<>"}
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "<>", "<>": "="}
# Some of these are boxed where others are packed.
REALS = ("0.0", "(-0.0)", "1.0", "0.5", "(-2.5)", "3.0", "1.0e60", "1.0e-60", "1.0e300",
         "Float.nan", "Float.infinity", "4611686018427387904.0", "(-4611686018427387904.0)")


def wrapped(n: int) -> int:
    return (n - LEAST) % 2 ** 63 + LEAST


def literal(n: int) -> str:
    return f"(-{GREATEST} - 1)" if n == LEAST else f"({n})" if n < 0 else str(n)


def number(g: Generator) -> int:
    """Small, or near a limit of an immediate or of the integers, or anything."""
    if g.chance(0.4):
        return g.random.randrange(-3, 11)
    if g.chance(0.2):
        return g.random.randrange(LEAST, GREATEST) >> g.random.randrange(60)
    power = 1 << g.pick((6, 7, 12, 14, 15, 29, 30, 31, 32, 61, 62, 62, g.random.randrange(62)))
    return wrapped(g.pick((1, -1)) * power + g.pick((-2, -1, 0, 0, 1)))


def given(g: Generator, n: int) -> str:
    return f"(opaque {literal(n)})" if g.chance(0.75) else literal(n)


def comparison(g: Generator, left: str, relation: str, right: str) -> str:
    if g.chance(0.5):
        return f"{left} {relation} {right}"
    return f"{right} {MIRRORED[relation]} {left}"


def choice(g: Generator, test: tuple[str, str, str], if_so: str, if_not: str) -> str:
    left, relation, right = test
    if g.chance(0.5):
        relation, if_so, if_not = OPPOSITE[relation], if_not, if_so
    return f"if {comparison(g, left, relation, right)} then ({if_so})\nelse ({if_not})"


class Numbers(NamedTuple):
    """Pure arithmetic on the variables that are in scope."""

    g: Generator
    integers: tuple[str, ...]
    reals: tuple[str, ...] = ()

    def condition(self, depth: int) -> str:
        g = self.g
        if self.reals and g.chance(0.3):
            return f"{self.real(depth)} {g.pick(('<.', '<=.', '=.', '>.'))} {self.real(0)}"
        if g.chance(0.15):
            return f"{g.pick(('not', 'opaque'))} ({self.condition(depth)})"
        other = self.integer(0) if g.chance(0.7) else "0"
        return comparison(g, self.integer(depth), g.pick(list(COMPARISONS)), other)

    def integer(self, depth: int) -> str:
        g = self.g
        if depth <= 0:
            return g.pick(self.integers) if g.chance(0.8) else literal(number(g))
        a, b = self.integer(depth - 1), self.integer(g.random.randrange(depth))
        division, shift = g.pick("/%"), g.pick(("<<", ">>", ">>>"))
        return "(%s)" % g.pick((
            f"{a} + {b}", f"{a} + {b}", f"{a} - {b}", f"{b} - {a}", f"{a} * {b}",
            f"{a} + {literal(number(g))}", f"{a} * {literal(number(g))}",
            f"{a} {g.pick(('&&&', '|||', '^^^'))} {b}",
            f"{a} {shift} {g.pick((b, f'({b} &&& 63)', literal(g.random.randrange(-1, 65))))}",
            f"{a} {division} {literal(number(g) or 1)}", f"{a} {division} ({b} ||| 1)",
            f"({a} &&& {literal(number(g))}) {division} {1 << g.random.randrange(62)}",
            f"Int.{g.pick(('min', 'max'))} {a} {b}", f"Int.abs {a}",
            f"if {self.condition(depth - 1)} then {b} else {self.integer(g.pick((0, depth - 1)))}",
            f"nearest {self.real(depth - 1)}" if self.reals else f"lnot {a}"))

    def real(self, depth: int) -> str:
        g = self.g
        if depth <= 0:
            return g.pick(self.reals) if g.chance(0.85) else g.pick(REALS)
        a, b = self.real(depth - 1), self.real(0)
        return "(%s)" % g.pick((
            f"{a} +. {b}", f"{b} -. {a}", f"{a} *. {b}", f"{a} /. {b}", f"Float.sqrt {a}",
            f"Float.{g.pick(('min', 'max'))} {a} {b}", f"Float.{g.pick(('abs', 'floor'))} {a}",
            f"Float.ofInt {self.integer(depth - 1)}", f"opaque {a}",
            f"if {self.condition(depth - 1)} then {a} else {b}"))


def digest(integers: list[str]) -> str:
    text = integers[0]
    for integer in integers[1:]:
        text = f"(mix {text} {integer})"
    return text


def hidden_numbers(g: Generator, names: list[str]) -> list[str]:
    return [f"let {name} = opaque {literal(number(g))} in" for name in names]


def arithmetic(s: Sketch, size: int) -> str:
    g = s.g
    names = [g.name("n") for _ in range(3)]
    numbers = Numbers(g, tuple(names))
    return "\n".join([*hidden_numbers(g, names),
                      digest([numbers.integer(g.pick((1, 2, 3))) for _ in range(size // 2)])])


def counter_values(start: int, step: int, stays: Callable[[int], bool]) -> Optional[list[int]]:
    """Those with which the loop goes round, or None if they are too many."""
    values = [wrapped(start + turn * step) for turn in range(MOST_TURNS + 1)]
    return next((values[:turn] for turn, value in enumerate(values) if not stays(value)), None)


class Counter(NamedTuple):
    """The loop goes round while the counter plus `offset` stands in `relation` to `bound`."""

    start: int
    step: int
    offset: int
    relation: str
    bound: int

    def turns(self) -> Optional[list[int]]:
        return counter_values(wrapped(self.start + self.offset), self.step,
                              lambda i: COMPARISONS[self.relation](i, self.bound))


def counter(g: Generator) -> Counter:
    start, offset = number(g), g.pick((0, 0, 0, 1, -1, number(g)))
    step = wrapped(g.pick((1, -1)) * g.pick((1, 1, 1, 2, 3, 4, 1 << g.random.randrange(63))))
    bound = start + offset + step * g.random.randrange(-2, MOST_TURNS) + g.pick((0, 0, 0, 1, -1))
    return Counter(start, step, offset, g.pick(list(COMPARISONS)), wrapped(bound))


def counted(s: Sketch, _: int) -> str:
    """Its parameters are sums that have a formula, and now and then one that has none. The counter
    `i` ends it, unless a test of `j` does so first."""
    g, go = s.g, s.g.name("go")
    i, j = counter(g), counter(g)
    while i.turns() is None or (not i.turns() and g.chance(0.9)):
        i = counter(g)
    while j.turns() == []:
        j = counter(g)
    sums = [g.name("n") for _ in range(g.pick((0, 1, 2, 3)))]

    def stepped(total: str) -> str:
        term, constant = g.pick(("i", "i", "k", "j", g.pick(sums))), literal(number(g))
        return "(%s)" % g.pick((
            f"{total} + {constant}", f"{total} + {term}", f"{term} + {total}", f"{total} - {term}",
            f"{total} + {term} + {constant}", f"{total} - ({term} - {constant})",
            g.pick((total, f"{term} - {total}", f"{total} + 3 * {term}", f"{total} + k * k"))))

    params = ["i", "j", *sums]
    body = " ".join([go, f"(i + {literal(i.step)})", f"(j + {literal(j.step)})",
                     *map(stepped, sums)])
    for name, each in g.pick(([("i", i)], [("i", i), ("j", j)], [("j", j), ("i", i)])):
        test = (f"({name} + {literal(each.offset)})", each.relation, f"{name}Bound")
        body = choice(g, test, body, digest([name, *params]))
    starts = [i.start, j.start, *(number(g) for _ in sums)]
    return (f"let iBound = {given(g, i.bound)} in let jBound = {given(g, j.bound)} in\n"
            f"let k = {given(g, number(g))} in let rec {go} {' '.join(params)} = {body}\n"
            f"in {go} {' '.join(given(g, start) for start in starts)}")


class Walk(NamedTuple):
    """A loop whose index `i` is tested against the length of `a`, or against zero."""

    start: str
    step: int
    test: tuple[str, str, str]
    indices: list[str]  # in range on every turn, unless the program may fail


def walk(g: Generator, length: int, size_of: str) -> Walk:
    while True:
        step, margin = g.pick((1, 1, 1, 1, 2, -1, -1)), g.pick((0, 0, 0, 1, 1, 2, -1))
        relation = g.pick(("<", "<", "<=", "<>") if step > 0 else (">", ">=", "<>"))
        inset = g.pick((0, 0, 0, 1, 2, -1))
        start, bound = (inset, length - margin) if step > 0 else (length - inset, margin)
        values = counter_values(start, step, lambda i: COMPARISONS[relation](i, bound))
        if values is None:
            continue
        shapes: dict[str, Callable[[int], int]] = {
            "i": lambda i: i, "(i + 1)": lambda i: i + 1, "(i - 1)": lambda i: i - 1,
            "(i / 2)": lambda i: int(i / 2), "(i &&& 3)": lambda i: i & 3, "0": lambda _: 0,
            f"({size_of} - 1 - i)": lambda i: length - 1 - i}
        indices = [text for text, index in shapes.items()
                   if g.may_fail or all(0 <= index(i) < length for i in values)]
        if indices:
            break
    indices += ["i"] * 6 * ("i" in indices)
    if step > 0:
        first = literal(inset) if g.chance(0.8) else given(g, inset)
        return Walk(first, step, ("i", relation, f"({size_of} - {literal(margin)})"), indices)
    return Walk(f"({size_of} - {literal(inset)})", step, ("i", relation, literal(margin)), indices)


def array_loop(s: Sketch, _: int) -> str:
    """It reads and updates `a`. The old versions that `b` and `kept` hold must not change."""
    g, go, length = s.g, s.g.name("go"), s.g.pick((0, 1, 2, 5, 5, 6, 6))
    way = walk(g, length, "Array.length a")
    turn = s.having("i", "total").repeated(MOST_TURNS)
    has_aliases, has_effects = g.chance(0.6), g.chance(0.4)

    def action(depth: int) -> str:
        index, other = g.pick(way.indices), g.pick(way.indices)
        item = Numbers(g, ("i", "total", f"(Array.get {other} a)")).integer(g.pick((0, 1)))
        plain = [f"let total = mix total (Array.get {index} {g.pick('aaab')}) in",
                 f"let a = Array.set {index} {item} a in", f"let a = Array.set {index} {item} a in",
                 f"let a = Array.swap {index} {other} a in",
                 f"let total = total + Array.length (Array.push i {g.pick('ab')}) in"]
        aliasing = ["let b = a in", "let (a, b) = (b, a) in", "let kept = a :: kept in",
                    f"let b = Array.set {index} {item} {g.pick('ab')} in",
                    f"let b = a in let a = Array.set {index} {item} a in\n"
                    f"let at = {other} % Array.length a in\n"
                    "let total = mix (total + Array.get at b) (Array.get at a) in"]
        if depth and g.chance(0.3):
            state = "(a, b, kept, total)"
            return (f"let {state} = if odd {g.pick(('i', 'total', '(i / 2)'))} then\n"
                    f"({action(depth - 1)} {state}) else {state} in")
        if has_effects and g.chance(0.2):
            rare = turn._replace(effects=s.repeated(1 + depth).effects)
            return f"let total = if i = 1 then mix total {rare.integer()} else total in"
        return g.pick(plain + aliasing * has_aliases)

    actions = "\n".join(action(1) for _ in range(g.pick((1, 2, 3, 4))))
    result = digest(["total", "(hashList (hashArray hashInt) (a :: b :: kept))"])
    again = f"{actions}\n{go} (i + {literal(way.step)}) a b kept total"
    made = g.pick((f"Array.make (opaque {length}) {s.atom()}",
                   f"opaque (Array.init {length} negate)",
                   f"Array.push 7 (Array.make {length - 1} 3)" if length else "Array.empty"))
    return (f"let rec {go} i a b kept total = {choice(g, way.test, again, result)} in\n"
            f"let a = {made} in\n"
            f"{go} {way.start} a {g.pick(('a', f'(Array.make {length} 1)'))} [] {s.atom()}")


def string_loop(s: Sketch, _: int) -> str:
    """It reads `a`, and builds and compares strings of about a word."""
    g, go, length = s.g, s.g.name("go"), s.g.pick((0, 1, 3, 7, 8, 9))
    way = walk(g, length, "String.length a")
    byte = f"(String.get {g.pick(way.indices)} a)"
    piece = g.pick(("a", '"ab"', '""', "(stringOfInt i)", "(String.take i a)"))
    longer = g.pick((f"text ++ {piece}", f"text ++ {piece}", f"text ++ String.repeat 1 {byte}",
                     "if i = 1 then text ++ text else text"))
    order = "match String.compare text a with LT => 1 | EQ => 2 | GT => 3 end"
    again = (f"let total = mix (total + Char.code {byte}) ({order}) in\n"
             f"{go} (i + {literal(way.step)}) ({longer}) total")
    return (f"let a = opaque \"{''.join(g.pick('aab') for _ in range(length))}\" in\n"
            f"let rec {go} i text total = {choice(g, way.test, again, 'total + hashString text')}\n"
            f"in {go} {way.start} (String.take {g.random.randrange(9)} a) {s.atom()}")


def grouped(values: list[str]) -> str:
    """A function of too many parameters is curried, but one that takes tuples gets their fields."""
    width = -(-len(values) // MOST_GROUPS)
    return " ".join(f"({', '.join(values[at:at + width])})" for at in range(0, len(values), width))


def crowded(s: Sketch, _: int) -> str:
    """More values than there are registers change places on each turn of a loop, or in each call
    of a function that calls itself, or of two that call each other. What these use from outside
    becomes further arguments."""
    g = s.g
    integers = [g.name("n") for _ in range(g.pick((2, 5, 9, 13, 16)))]
    reals = [g.name("x") for _ in range(g.pick((0, 0, 2, 4, 6)))]
    outer = [g.name("k") for _ in range(g.pick((0, 2, 6, 13)))]
    names = [g.name("go") for _ in range(g.pick((1, 1, 1, 2)))]
    numbers = Numbers(g, ("i", *integers, *outer), tuple(reals))
    turn, params = s.having(*integers).repeated(4), grouped(integers + reals)

    def moved(variables: list[str], make: Callable[[int], str]) -> list[str]:
        order = g.pick((variables, variables[1:] + variables[:1],
                        g.random.sample(variables, len(variables))))
        return [make(g.pick((0, 1, 1, 2))) if g.chance(0.3) else each for each in order]

    def call() -> str:
        args = moved(integers, numbers.integer) + moved(reals, numbers.real)
        if g.chance(0.3):
            args[g.random.randrange(len(integers))] = turn.integer()
        text = f"{g.pick(names)} (i - 1) {grouped(args)}"
        return text if g.chance(0.75) else f"mix ({text}) {numbers.integer(2)}"

    def definition(name: str) -> str:
        step = call()
        if g.chance(0.5):
            step = f"if {numbers.condition(1)} then {step}\nelse {call()}"
        result = digest([*integers, *outer, *(f"(hashFloat {x})" for x in reals)])
        return f"{name} i {params} = if i <= 0 then {result}\nelse ({step})"

    firsts = [given(g, number(g)) for _ in integers] + [f"(opaque {g.pick(REALS)})" for _ in reals]
    return "\n".join([*hidden_numbers(g, outer), "let rec " + "\nand ".join(map(definition, names)),
                      f"in {names[0]} (opaque {g.pick((1, 3, 4))}) {grouped(firsts)}"])


def temporaries(s: Sketch, _: int) -> str:
    """Each value is made from those before it, and all are needed at the end, after an effect.
    Floats are never this many among a loop's parameters, where they would stay packed."""
    g, first, real = s.g, s.g.name("n"), s.g.name("x")
    numbers = Numbers(g, (first,), (real,))
    lines = [*hidden_numbers(g, [first]), f"let {real} = opaque {g.pick(REALS[2:6])} in"]
    for _ in range(g.pick((8, 24, 32))):
        name = g.name("t")
        if g.chance(0.65):
            lines.append(f"let {name} = {numbers.reals[-1]} *. 0.75 +. {numbers.real(1)} in")
            numbers = numbers._replace(reals=(*numbers.reals, name))
        else:
            lines.append(f"let {name} = {numbers.integers[-1]} + {numbers.integer(1)} in")
            numbers = numbers._replace(integers=(*numbers.integers, name))
    last = f"(hashFloat (Float.floor {numbers.reals[-1]}))"
    uses = [*numbers.integers, *(f"(nearest ({x} *. 64.0))" for x in numbers.reals)]
    return "\n".join([*lines, digest([last, s.having(*numbers.integers).integer(), *uses])])


def crowded_handler(s: Sketch, _: int) -> str:
    """Its body and its clause use so many values that some are passed in memory."""
    g, instance = s.g, "`" + s.g.name("q")
    names = [g.name("k") for _ in range(g.pick((9, 10, 11, 14)))]

    def use(first: str) -> str:
        return digest([first, *g.random.sample(names, len(names))])

    ways = [use("x"), use("(resume x)"), f"resume {use('x')}", use("(resume x - resume 1)")]
    asked = f"(opaque (fn n => ask {instance} n) {s.atom()})"
    body = f"let n = {asked} in {use(f'(n + {s.repeated(2).integer()})')}"
    return "\n".join([*hidden_numbers(g, names), f"handle {instance} : Ask Int Int in ({body})",
                      f"with | ask x => if odd x then {g.pick(ways)} else {g.pick(ways)} end"])


STATEMENTS = {
    statement(arithmetic): 0.25,
    statement(counted): 0.3,
    statement(array_loop): 0.35,
    statement(shots.under(shots.many_shots, array_loop)): 0.1,
    statement(shots.under(shots.aborting, array_loop)): 0.03,
    statement(string_loop): 0.1,
    statement(crowded): 0.15,
    statement(shots.under(shots.many_shots, crowded)): 0.03,
    statement(shots.under(shots.aborting, crowded)): 0.03,
    statement(temporaries): 0.08,
    statement(shots.under(shots.many_shots, temporaries)): 0.02,
    statement(crowded_handler): 0.05,
}
