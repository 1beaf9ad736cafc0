"""Statements that strain the allocation of registers and stack slots."""

from typing import Optional

import blocks
import calls
import values
from context import Front, Generator, Scope, Step
from terms import BOOL, CHAR, FLOAT, FUEL, INT, SHAPE, Form, Term, Type, primitive


def define_many(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """More live values than a machine has registers."""
    if size < 10:
        return None
    fronts, only = [], g.pick((None, None, INT, FLOAT))
    for _ in range(g.random.randint(10, 24)):
        value = values.hide(g, scope, only or g.type(Scope(), 0), 1)
        if only:
            value = primitive(only, "+" if only == INT else "+.", value, g.leaf(g, scope, only))
        scope, front = blocks.name(g, scope, value)
        fronts.append(front)
    return scope, lambda rest: blocks.prefixed(fronts, rest)


def late_constant(g: Generator, scope: Scope, of: Type) -> Term:
    """A constant that reaches its variable through a join, of which only one edge can be taken."""
    shapes = [Term(Form.WILDCARD, INT), values.literal_pattern(g, INT)][:g.pick((1, 2, 2))]
    arms = [Term(Form.ARM, of, (shape, g.leaf(g, Scope(), of))) for shape in shapes]
    return Term(Form.MATCH, of, (g.leaf(g, scope, INT), *arms))


def some_call(g: Generator, scope: Scope, size: int) -> Term:
    """Mostly one that overwrites much of the stack beyond its caller's frame."""
    known = calls.call(g, scope, INT, size) or calls.perform(g, scope, INT, size)
    return known if known and g.chance(0.3) else primitive(INT, "descend", g.leaf(g, scope, FUEL))


def define_across_calls(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """Constants and other values whose lives end at different calls, so that the frame varies."""
    if size < 5:
        return None
    first, fronts = len(scope.bindings), list[Front]()
    for _ in range(g.random.randint(2, 6)):
        of = g.pick((INT, INT, BOOL, BOOL, FLOAT, CHAR, SHAPE))
        value = late_constant(g, scope, of) if g.chance(0.6) else values.hide(g, scope, of, 1)
        scope, front = blocks.name(g, scope, value)
        fronts.append(front)
    for _ in range(g.random.randint(2, 5)):
        call = some_call(g, scope, 2) if g.chance(0.6) else values.branch(
            g, scope, INT, 2, lambda inner, share: (
                some_call(g, inner, share) if g.chance(0.6) else g.leaf(g, inner, INT)))
        fronts.append(blocks.define_nothing(call))
    for binding in scope.bindings[first:]:
        if g.chance(0.4):
            fronts.append(blocks.printing(values.digest(g.use(scope, binding))))
    return scope, lambda rest: blocks.prefixed(fronts, rest)
