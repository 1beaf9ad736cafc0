"""Rules for constants, data, primitives and pattern matching."""

from typing import Callable, Optional, Sequence

import library
from context import WORK_LIMIT, Ending, Generator, Scope
from library import A, B, Entry, constructors
from terms import (BOOL, BOUND, CHAR, DIVISOR, FLOAT, FUEL, HANDLER, INT, SHIFT, STRING, Form, Term,
                   Type, construct, instantiate, literal, primitive, variable, witnesses)

# Either side of each width at which an encoding may change.
EDGES = [sign * (1 << bits) + offset for bits in (7, 8, 14, 15, 16, 30, 31, 32, 53, 61, 62)
         for sign in (1, -1) for offset in (-1, 0, 1)
         if -1 << 62 <= sign * (1 << bits) + offset < 1 << 62]
FLOATS = ("0.0", "-0.0", "1.0", "-1.0", "0.5", "2.0", "0.1", "-2.75", "3.0e15", "1.0e308",
          # These are boxed, since they cannot be packed into a word.
          "1.0e39", "-2.5e100", "1.0e-39", "7.0e-200", "-1.0e60",
          # These are packed, but doubling or halving them gives a box.
          "6.0e38", "-6.0e-39", "3.0e-270", "1.5e270")
STRINGS = ("", "a", "b", "he", "lium", "seven..", "eight...", "more than sixteen bytes")
CHARS = ("a", "b", "e", "Z", "0", " ", r"\000", r"\255")
MATCHED_BY_VALUE = (INT, CHAR, STRING)


def integer(g: Generator) -> int:
    if g.chance(0.8):
        return g.pick((0, 0, 1, 1, -1, 2, 2, 3, 4, 5, 7, 8, 10, -3, 42, 100))
    return g.pick(EDGES) if g.chance(0.8) else g.random.randrange(-1 << 62, 1 << 62)


def constant(g: Generator, of: Type) -> Term:
    value = integer(g) if of == INT else g.pick({FLOAT: FLOATS, CHAR: CHARS, STRING: STRINGS}[of])
    return literal(of, value)


def within_range(g: Generator, scope: Scope, of: Type) -> Term:
    """This is a leaf itself, so it is made of leaves alone; or generation might never end."""
    if g.chance(0.4):
        operator, mask = {FUEL: ("&&&", 3), SHIFT: ("&&&", 61), DIVISOR: ("|||", 1)}[of]
        return primitive(of, operator, g.leaf(g, scope, INT), literal(INT, mask))
    choices = {FUEL: (0, 1, 2, 3, 3, 4, 4), SHIFT: (0, 1, 2, 7, 31, 32, 33, 61, 62),
               DIVISOR: (1, -1, 2, -2, 3, 4, 7, 10, 1024, integer(g) or 1)}
    term = literal(of, g.pick(choices[of]))
    return primitive(of, "opaque", term) if g.chance(0.3) else term


def known_value(g: Generator, scope: Scope, of: Type) -> Optional[Term]:
    fitting = [binding for binding in scope.bindings
               if binding.term.type == of and binding.first_argument is None
               and scope.affords(binding)]
    unused = [binding for binding in fitting if not binding.uses]
    if not fitting:
        return None
    return g.use(scope, g.pick_recent(unused if unused and g.chance(0.7) else fitting))


def build(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    options = constructors(of)
    if not options:
        return None
    chosen = g.pick(options[1:] or options) if size > 1 and of != BOOL else g.pick(options)
    fields = g.instantiated(scope, chosen).params
    return construct(of, chosen.name, *g.expressions(scope, fields, size))


def hide(g: Generator, scope: Scope, of: Type, size: int) -> Term:
    return primitive(of, "opaque", g.expression(scope, of, size))


def digest(term: Term) -> Term:
    return term if term.type == INT else Term(Form.DIGEST, INT, (term,))


def digest_known(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    options = [binding for binding in scope.values() if library.is_hashed(binding.term.type)]
    return digest(g.use(scope, g.pick_recent(options))) if of == INT and options else None


def call_primitive(g: Generator, scope: Scope, of: Type, size: int, entry: Entry) -> Optional[Term]:
    solution: dict[Type, Type] = {}
    if not library.solve(entry.result, of, solution):
        return None
    if library.is_higher_order(entry):
        if scope.weight * 8 > WORK_LIMIT:
            return None
        scope = scope.repeated(3)
    for unknown in (A, B):
        if unknown not in solution:
            solution[unknown] = g.type(scope, 0)
    effects = of.effects if of.kind == HANDLER else scope.effects
    params = [library.substitute(param, solution, effects) for param in entry.params]
    return primitive(of, entry.name, *g.expressions(scope, params, size))


def operate(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    options = library.primitives_of_kind(of.kind, g.may_fail and g.chance(0.2))
    return call_primitive(g, scope, of, size, g.pick(options)) if options else None


def operate_generically(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    entry = g.pick(library.GENERIC_PRIMITIVES)
    return call_primitive(g, scope, of, size, entry) if size > 3 else None


def opening(g: Generator, types: Sequence[Type], make: Callable[[Type], Term]) -> list[Term]:
    """A pattern for each type. If BOUND is among them, it becomes a new type variable."""
    if BOUND not in types:
        return [make(of) for of in types]
    at, pair = types.index(BOUND), witnesses(g.name("t"))
    opened = [instantiate(of, pair[0].type) for of in types]
    return [*map(make, opened[:at]), *pair, *map(make, opened[at + 2:])]


def patterns(g: Generator, types: Sequence[Type], depth: int = 0) -> list[Term]:
    return opening(g, types, lambda of: pattern(g, of, depth))


def pattern_of(g: Generator, entry: Entry, depth: int) -> Term:
    return construct(entry.result, entry.name, *patterns(g, entry.params, depth))


def literal_pattern(g: Generator, of: Type) -> Term:
    return literal(of, g.pick((0, 0, 1, 1, 2, 3, 4, -1, 1 << 33))) if of == INT else constant(g, of)


def pattern(g: Generator, of: Type, depth: int = 0) -> Term:
    """At depth 0 it matches every value."""
    options = constructors(of)
    if depth > 0 and of in MATCHED_BY_VALUE and g.chance(0.25):
        return literal_pattern(g, of)
    if (len(options) == 1 or options and depth > 0) and g.chance(0.55):
        return pattern_of(g, g.pick(options), depth - 1)
    return Term(Form.WILDCARD, of) if g.chance(0.08) else g.binder(of)


def exhaustive_patterns(g: Generator, of: Type) -> list[Term]:
    """Some may be out of reach."""
    if of in MATCHED_BY_VALUE:
        shapes = [*(literal_pattern(g, of) for _ in range(g.pick((1, 1, 2, 5)))), pattern(g, of)]
    else:
        shapes = constructor_patterns(g, of) if constructors(of) else [pattern(g, of)]
    if g.chance(0.1):
        g.random.shuffle(shapes)
    return shapes


def constructor_patterns(g: Generator, of: Type) -> list[Term]:
    options = constructors(of)
    nested = [pattern_of(g, g.pick(options), 2) for _ in range(g.pick((0, 0, 1, 2)))]
    count = len(options) if g.chance(0.8 if len(options) < 3 else 0.2) else g.pick((1, 3))
    chosen = g.random.sample(options, min(count, len(options)))
    rest = [pattern(g, of)] if len(chosen) < len(options) else []
    return nested + [pattern_of(g, entry, 0) for entry in chosen] + rest


def rebuilt(g: Generator, scope: Scope, shape: Term) -> Term:
    """Much the same as the value that the pattern `shape` matched."""
    if shape.form is Form.WILDCARD or g.chance(0.25 if shape.form is Form.BIND else 0.1):
        return g.expression(scope, shape.type, 3)
    if shape.form is Form.BIND:
        return variable(shape)
    return shape._replace(parts=tuple(rebuilt(g, scope, part) for part in shape.parts))


def match(g: Generator, scope: Scope, of: Type, size: int, ending: Ending) -> Optional[Term]:
    takes_literals = g.chance(0.3)

    def fits(subject: Type) -> bool:
        return bool(constructors(subject)) or takes_literals and subject in MATCHED_BY_VALUE

    options = [binding for binding in scope.values() if fits(binding.term.type)]
    if options and g.chance(0.75):
        subject = g.use(scope, g.pick_recent(options))
    else:
        wanted = g.type(scope)
        if not fits(wanted):
            return None
        subject = g.expression(scope, wanted, size // 3)
    shapes = exhaustive_patterns(g, subject.type)
    arms = [Term(Form.ARM, of, (shape, ending(scope.bind(shape), size // len(shapes))))
            for shape in shapes]
    return Term(Form.MATCH, of, (subject, *arms))


def update(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    if size < 3 or not any(entry.params for entry in constructors(of)):
        return None
    subject = g.expression(scope, of, g.pick((1, size // 2)))
    arms = [Term(Form.ARM, of, (shape, rebuilt(g, scope.bind(shape), shape)))
            for shape in exhaustive_patterns(g, of)]
    return Term(Form.MATCH, of, (subject, *arms))


def branch(g: Generator, scope: Scope, of: Type, size: int, ending: Ending) -> Term:
    matched = match(g, scope, of, size, ending) if g.chance(0.5) else None
    if matched:
        return matched
    condition = operate(g, scope, BOOL, max(2, size // 4)) or g.leaf(g, scope, BOOL)
    return Term(Form.IF, of, (condition, ending(scope, size // 3), ending(scope, size // 3)))


def choose(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    if size < 4:
        return None
    return branch(g, scope, of, size, lambda inner, share: g.expression(inner, of, share))


def is_constant(of: Type) -> bool:
    return of in (INT, FLOAT, CHAR, STRING)
