"""Rules for sequences of definitions, which see to it that what is defined has consequences."""

from typing import Callable, Optional

import calls
import values
from context import Ending, Generator, Scope, Step
from library import is_hashed
from terms import FORALL, FUNCTION, INT, STREAM, UNIT, Form, Term, Type, let, primitive


def define(g: Generator, scope: Scope, value: Optional[Term]) -> Optional[Step]:
    return None if value is None else name(g, scope, value)


def name(g: Generator, scope: Scope, value: Term) -> Step:
    pattern = values.pattern(g, value.type)
    return scope.bind(pattern), lambda rest: let(pattern, value, rest)


def define_value(g: Generator, scope: Scope, size: int) -> Step:
    return name(g, scope, g.expression(scope, g.type(scope), size))


def define_call(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    return define(g, scope, calls.call(g, scope, None, size // 2))


def define_operation(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    return define(g, scope, calls.perform(g, scope, None, size // 2))


def define_many(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """More live values than a machine has registers."""
    if size < 10:
        return None
    fronts = []
    for _ in range(g.random.randint(10, 24)):
        scope, front = name(g, scope, values.hide(g, scope, g.type(Scope(), 0), 1))
        fronts.append(front)
    return scope, lambda rest: prefixed(fronts, rest)


def show(g: Generator, scope: Scope, size: int) -> Step:
    shown = values.digest_known(g, scope, INT, size) or values.constant(g, INT)
    return scope, printing(shown)


def printing(number: Term) -> Callable[[Term], Term]:
    return lambda rest: let(Term(Form.WILDCARD, UNIT), primitive(UNIT, "printInt", number), rest)


def prefixed(fronts: list[Callable[[Term], Term]], term: Term) -> Term:
    for front in reversed(fronts):
        term = front(term)
    return term


def evidence(g: Generator, scope: Scope, term: Term) -> Optional[Term]:
    """An integer that depends on a value, got by running it if it is code."""
    term = calls.saturate(g, scope, term, 3)
    if term.type.kind == STREAM and term.type.effects <= scope.effects:
        return primitive(INT, "drain", term)
    return values.digest(term) if is_hashed(term.type) or term.form is Form.APPLY else None


def leftovers(g: Generator, scope: Scope, first: int) -> Optional[Term]:
    """One integer from the unused bindings from `first` on, and from a few of the used ones."""
    total: Optional[Term] = None
    for binding in scope.bindings[first:]:
        is_code = binding.term.type.kind in (FUNCTION, FORALL)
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


def sequence(g: Generator, scope: Scope, size: int, ending: Ending, fresh: int = 0) -> Term:
    """Statements, then `ending`. The last `fresh` bindings of the scope count as its own."""
    first = len(scope.bindings) - fresh
    count = min(size // 5, g.random.randint(1, 5))
    fronts: list[Callable[[Term], Term]] = []
    while len(fronts) < count:
        step = g.statement()(g, scope, size // (count + 1))
        if step:
            scope = step[0]
            fronts.append(step[1])
    return prefixed(fronts, conclude(g, scope, first, size // (count + 1), ending))


def body(g: Generator, scope: Scope, of: Type, size: int, fresh: int = 0) -> Term:
    return sequence(g, scope, size, lambda inner, share: g.expression(inner, of, share), fresh)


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
