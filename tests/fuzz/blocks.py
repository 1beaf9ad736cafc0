"""Rules for sequences of definitions, which see to it that what is defined has consequences."""

from typing import Optional, Sequence

import calls
import values
from context import Ending, Front, Generator, Scope, Step
from library import is_hashed
from terms import (FORALL, FUNCTION, INT, POLYMORPHIC, STREAM, STRUCTURE, UNIT, Form, Term, Type,
                   construct, let, primitive, variable)


def define(g: Generator, scope: Scope, value: Optional[Term]) -> Optional[Step]:
    return None if value is None else name(g, scope, value)


def name(g: Generator, scope: Scope, value: Term) -> Step:
    pattern = values.pattern(g, value.type)
    scope, front = open_structures(g, scope.bind(pattern), [pattern])
    return scope, lambda rest: let(pattern, value, front(rest))


def open_structures(g: Generator, scope: Scope, patterns: Sequence[Term]) -> Step:
    """Names the members of each structure that one of the patterns names."""
    pairs = [(construct(binder.type, "", *values.opening(g, binder.type.args, g.binder)), binder)
             for binder in patterns if binder.type.kind == STRUCTURE and binder.form is Form.BIND]

    def front(rest: Term) -> Term:
        for members, binder in pairs:
            rest = let(members, variable(binder), rest)
        return rest

    return scope.bind(*(members for members, _ in pairs)), front


def define_value(g: Generator, scope: Scope, size: int) -> Step:
    return name(g, scope, g.expression(scope, g.type(scope), size))


def define_call(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    return define(g, scope, calls.call(g, scope, None, size // 2))


def define_operation(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    return define(g, scope, calls.perform(g, scope, None, size // 2))


def show(g: Generator, scope: Scope, size: int) -> Step:
    shown = values.digest_known(g, scope, INT, size) or values.constant(g, INT)
    return scope, printing(shown)


def define_nothing(value: Term) -> Front:
    return lambda rest: let(Term(Form.WILDCARD, value.type), value, rest)


def printing(number: Term) -> Front:
    return define_nothing(primitive(UNIT, "printInt", number))


def prefixed(fronts: Sequence[Front], term: Term) -> Term:
    for front in reversed(fronts):
        term = front(term)
    return term


def evidence(g: Generator, scope: Scope, term: Term) -> Optional[Term]:
    """An integer that depends on a value, got by running it if it is code."""
    term = calls.saturate(g, scope, term, 3)
    if term.type.kind == STREAM and term.type.effects <= scope.effects:
        return primitive(INT, "drain", term)
    if term.type.kind == STRUCTURE and term.form is Form.APPLY:
        inner, front = name(g, scope, term)
        return front(leftovers(g, inner, len(scope.bindings)) or values.constant(g, INT))
    return values.digest(term) if is_hashed(term.type) or term.form is Form.APPLY else None


def leftovers(g: Generator, scope: Scope, first: int) -> Optional[Term]:
    """One integer from the unused bindings from `first` on, and from a few of the used ones."""
    total: Optional[Term] = None
    for binding in scope.bindings[first:]:
        is_code = binding.term.type.kind in (FUNCTION, FORALL, POLYMORPHIC)
        odds = 0.12 if binding.uses else 1 if is_code else g.curiosity
        if binding.term.form is not Form.VARIABLE or not g.chance(odds):
            continue
        term = calls.callee(g, scope, binding) if scope.affords(binding) else None
        number = evidence(g, scope, term) if term else None
        if number:
            g.use(scope, binding)
            total = primitive(INT, "mix", total, number) if total else number
    return total


def conclude(g: Generator, scope: Scope, first: int, size: int, ending: Ending) -> Term:
    last = ending(scope, size)
    rest = leftovers(g, scope, first)
    if rest is None:
        return last
    if last.type == INT and last.form not in TAIL_FORMS:
        return primitive(INT, "mix", rest, last)
    return printing(rest)(last)


# Forms whose place at the end of a block may be the point of them.
TAIL_FORMS = (Form.APPLY, Form.IF, Form.MATCH, Form.LET)


def statement(g: Generator, scope: Scope, size: int) -> Step:
    while not (step := g.statement()(g, scope, size)):
        pass
    return step


def sequence(g: Generator, scope: Scope, size: int, ending: Ending, fresh: int = 0) -> Term:
    """Statements, then `ending`. The last `fresh` bindings of the scope count as its own."""
    first = len(scope.bindings) - fresh
    count = min(size // 5, g.random.randint(1, 5))
    fronts: list[Front] = []
    for _ in range(count):
        scope, front = statement(g, scope, size // (count + 1))
        fronts.append(front)
    return prefixed(fronts, conclude(g, scope, first, size // (count + 1), ending))


def body(g: Generator, scope: Scope, of: Type, size: int, fresh: int = 0) -> Term:
    def ending(inner: Scope, share: int) -> Term:
        return g.expression(inner, of, share)

    if of.kind == STRUCTURE:  # a statement may be a handler, whose answer cannot be one
        return conclude(g, scope, len(scope.bindings) - fresh, size, ending)
    return sequence(g, scope, size, ending, fresh)


def block(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    return body(g, scope, of, size) if size >= 5 else None


def paths(g: Generator, scope: Scope, of: Type, size: int, ending: Ending) -> Term:
    """Statements and branches, with `ending` last on every path."""
    def onward(inner: Scope, share: int) -> Term:
        return paths(g, inner, of, share, ending)

    if size >= 5 and g.chance(0.4):
        return values.branch(g, scope, of, size, onward)
    if size >= 5 and g.chance(0.6):
        return sequence(g, scope, size, onward)
    return ending(scope, size)
