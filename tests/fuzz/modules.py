"""Rules for what no type variable can stand for: structures, functors and polymorphic functions."""

from typing import Optional

import blocks
import calls
import functions
from context import Generator, Scope, Step
from library import Entry
from terms import STRUCTURE, Term, Type, construct, function


def structure(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    """Its private definitions are statements of any sort."""
    if of.kind != STRUCTURE:
        return None
    members = g.instantiated(scope, Entry("", of.args, of)).params
    return blocks.sequence(g, scope, size, lambda inner, share: construct(
        of, "", *g.expressions(inner, members, share + size // 2)))


def define_structure(g: Generator, scope: Scope, size: int) -> Step:
    return blocks.name(g, scope, g.expression(scope, g.structure_type(scope), size + 3))


def define_polymorphic(g: Generator, scope: Scope, size: int) -> Step:
    return functions.define_of_type(g, scope, g.polymorphic_type(scope), size)


def define_and_apply(g: Generator, scope: Scope, of: Type, size: int) -> Step:
    """Applying it several times keeps it from being inlined as a function with one use is."""
    scope, front = functions.define_of_type(g, scope, of, size)
    fronts, binding = [front], scope.bindings[-1]
    for _ in range(g.pick((1, 2, 2, 3))):
        if scope.affords(binding):
            call = calls.saturate(g, scope, g.use(scope, binding), size // 2)
            scope, front = blocks.name(g, scope, call)
            fronts.append(front)
    return scope, lambda rest: blocks.prefixed(fronts, rest)


def define_functor(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    if size < 5:
        return None
    param = g.structure_type(scope)
    result = g.pick((param, g.structure_type(scope), g.type(scope)))
    return define_and_apply(g, scope, function([param], scope.effects, result), size)


def define_higher_rank(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    if size < 5:
        return None
    params = [g.polymorphic_type(scope), *(g.type(scope) for _ in range(g.pick((0, 1))))]
    return define_and_apply(g, scope, function(params, scope.effects, g.type(scope)), size + 5)
