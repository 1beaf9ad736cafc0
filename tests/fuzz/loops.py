"""Rules for values that go round a loop or meet at a join, built afresh on each edge.

The optimiser takes such values apart, and passes their fields in registers.
"""

from typing import Optional

import blocks
import records
import values
from context import WORK_LIMIT, Generator, Scope, Step
from library import pair_of
from terms import (FLOAT, FUEL, INT, Form, Term, Type, abstract, apply, function, literal,
                   primitive, variable)


def box_type(g: Generator, scope: Scope) -> Type:
    if g.declarations and g.chance(0.5):
        return g.declared_type(scope, 1)
    return g.pick((FLOAT, pair_of(g.type(scope, 1), g.type(scope, 0)), g.type(scope)))


def fresh(g: Generator, scope: Scope, of: Type, size: int) -> Term:
    rule = g.pick((values.build, values.build, values.build, records.update, values.update))
    if g.chance(0.85) and (term := rule(g, scope, of, size) or values.operate(g, scope, of, size)):
        return term
    return g.expression(scope, of, size)


def define_joined(g: Generator, scope: Scope, size: int) -> Step:
    of = box_type(g, scope)
    return blocks.name(g, scope, values.branch(
        g, scope, of, size + 6, lambda inner, share: fresh(g, inner, of, share)))


def loop_over(g: Generator, scope: Scope, types: list[Type], of: Type, size: int,
              turns: Term) -> Term:
    """A tail-recursive function of `types`, and its one call."""
    name = g.binder(function([FUEL, *types], scope.effects, of), "loop")
    fuel, left, params = g.binder(FUEL), g.binder(INT, "n"), values.patterns(g, types)
    inner = scope.bind(*params)

    def again(here: Scope, share: int) -> Term:
        if share > 1 and g.chance(0.1):
            return g.expression(here, of, share)
        return apply(variable(name), variable(left), *(
            variable(param) if param.form is Form.BIND and g.chance(0.15)
            else fresh(g, here, param.type, share // len(params)) for param in params))

    result = blocks.body(g, inner, of, size // 4, len(inner.bindings) - len(scope.bindings))
    step = blocks.paths(g, inner.bind(left).repeated(4), of, size, again)
    code = abstract(name.type, [fuel, *params],
                    Term(Form.COUNTDOWN, of, (variable(fuel), result, left, step)))
    call = apply(variable(name), turns, *(fresh(g, scope, param, 3) for param in types))
    return Term(Form.RECURSIVE, of, (Term(Form.DEFINITION, name.type, (name, code)), call))


def loop(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    if size < 4 or scope.weight * 8 > WORK_LIMIT:
        return None
    types = [box_type(g, scope) for _ in range(g.pick((1, 1, 2, 3)))] + [of] * g.chance(0.5)
    return loop_over(g, scope, types, of, size + 3, g.leaf(g, scope, FUEL))


def define_loop(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    return blocks.define(g, scope, loop(g, scope, g.pick((INT, box_type(g, scope))), size))


def define_tiny_loop(g: Generator, scope: Scope, size: int) -> Step:
    """One that is small enough to unroll, and goes round often enough to show it."""
    of = g.pick((INT, INT, FLOAT))
    turns = primitive(FUEL, "opaque", literal(FUEL, g.random.randrange(20)))
    return blocks.name(g, scope, loop_over(g, Scope(), [of] * g.pick((1, 1, 2)), of, 3, turns))
