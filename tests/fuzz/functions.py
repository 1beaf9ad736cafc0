"""Rules that define functions. A recursive call always passes less fuel, or a part of its data."""

from typing import Optional, Sequence

import blocks
import calls
import handlers
import values
from context import WORK_LIMIT, Binding, Generator, Scope, Step
from library import constructors, list_of
from terms import (FORALL, FUEL, FUNCTION, INT, POLYMORPHIC, SHAPE, THREADS, TREE, Form, Term, Type,
                   abstract, bound_variable, construct, function, instantiate, leading_parameters,
                   let, variable)


def closure(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    return abstraction(g, scope, of, size) if of.kind in (FUNCTION, POLYMORPHIC) else None


def abstraction(g: Generator, scope: Scope, of: Type, size: int) -> Term:
    """Sometimes it does work between one parameter and the next."""
    inner, params, result = scope, list[Term](), of
    if of.kind == POLYMORPHIC:
        params = values.patterns(g, leading_parameters(of))
        result = instantiate(of.args[0], bound_variable(params))
        for param in params:
            inner, result = inner.bind(param).allowing(result.effects), result.args[1]
    while result.kind == FUNCTION and (not params or size < 5 or g.chance(0.85)):
        params.append(values.pattern(g, result.args[0]))
        inner, result = inner.bind(params[-1]).allowing(result.effects), result.args[1]
    inner, opened = blocks.open_structures(g, inner, params)
    fresh = len(inner.bindings) - len(scope.bindings)
    if size >= 2:
        code = blocks.body(g, inner, result, size, fresh)
    elif result == INT and params[-1].form is Form.BIND and g.chance(0.7):
        code = values.digest(variable(params[-1]))
    else:
        code = g.leaf(g, inner, result)
    return abstract(of, params, opened(code))


def take_instances(g: Generator, scope: Scope) -> tuple[Scope, list[Term]]:
    """Perhaps some instance parameters, and the scope under them."""
    instances = []
    for _ in range(g.pick((0, 0, 0, 1, 1, 2))):
        known = [binding for binding in scope.instances() if binding.term.type.kind != THREADS]
        of = g.pick(known).term.type if known and g.chance(0.7) else g.signature(scope)
        instances.append(g.binder(of, "p"))
        scope = handlers.under(scope, instances[-1], 4)
    return scope, instances


def over_instances(instances: Sequence[Term], of: Type) -> Type:
    for instance in reversed(instances):
        of = Type(FORALL, (instance.type, of), frozenset({instance.name}))
    return of


def parameter_types(g: Generator, scope: Scope, least: int) -> list[Type]:
    if g.chance(0.05):
        return [g.type(Scope(), 0) for _ in range(g.random.randint(7, 20))]
    return [g.type(scope) for _ in range(least + g.pick((0, 0, 1, 1, 2)))]


def define_function(g: Generator, scope: Scope, size: int) -> Step:
    inner, instances = take_instances(g, scope)
    of = function(parameter_types(g, scope, 1), inner.effects, g.type(scope))
    before = g.work
    code = abstraction(g, inner, of, size * g.pick((1, 1, 2)))
    return named(g, scope, abstract(over_instances(instances, of), instances, code), before)


def define_of_type(g: Generator, scope: Scope, of: Type, size: int) -> Step:
    before = g.work
    return named(g, scope, abstraction(g, scope, of, size), before)


def named(g: Generator, scope: Scope, value: Term, before: int) -> Step:
    """Defines a function. The work since `before` is the cost of a call, not of the definition."""
    binder = g.binder(value.type, "f")
    cost, g.work = 1 + (g.work - before) // (4 * scope.weight), before
    return scope.add(Binding(variable(binder), cost)), lambda rest: let(binder, value, rest)


def recur(g: Generator, scope: Scope, of: Type, size: int, group: list[Binding]) -> Term:
    """A recursive call: last, under a constructor or a handler, or with work after it."""
    def again(inner: Scope, share: int) -> Term:
        binding = g.pick(group)
        term = calls.callee(g, inner, binding, of) if binding.uses < binding.most_uses else None
        if term is None or calls.parameters(inner, term.type, of) is None:
            return g.expression(inner, of, share)
        binding.uses += 1
        return calls.saturate(g, inner, term, share, of)

    holders = [entry for entry in constructors(of) if of in entry.params]
    if holders and g.chance(0.65):
        entry = g.instantiated(scope, g.pick(holders))
        return construct(of, entry.name, *(
            again(scope, size) if field == of and g.chance(0.8) else g.expression(scope, field, 3)
            for field in entry.params))
    if g.chance(0.55):
        return again(scope, size)
    if g.chance(0.25):
        return handlers.handle_around(g, scope, of, size, again)
    result = g.binder(of)
    return let(result, again(scope, size // 2), blocks.body(g, scope.bind(result), of, size, 1))


def descend(g: Generator, scope: Scope, of: Type, size: int, group: list[Term],
            parts: list[Term]) -> Term:
    """The case of a recursive function that may call its group on any of `parts`."""
    if not parts:
        return g.expression(scope, of, size // 3)
    targets = [Binding(variable(member), most_uses=2, first_argument=variable(part))
               for member in group for part in parts]
    return blocks.paths(g, scope, of, size,
                        lambda inner, share: recur(g, inner, of, share, targets))


def cases(g: Generator, scope: Scope, of: Type, size: int, group: list[Term], first: Term) -> Term:
    if first.type == FUEL:
        left = g.binder(INT, "n")
        base = blocks.body(g, scope, of, size // 4)
        step = descend(g, scope.bind(left), of, size, group, [left])
        return Term(Form.COUNTDOWN, of, (variable(first), base, left, step))
    arms, entries = [], constructors(first.type)
    for entry in entries:
        fields = values.opening(g, entry.params, g.binder)
        shape = construct(first.type, entry.name, *fields)
        parts = [field for field in fields if field.type == first.type]
        share = size if len(entries) < 3 else size // 3
        arm = descend(g, scope.bind(shape), of, share, group, parts)
        arms.append(Term(Form.ARM, of, (shape, arm)))
    return Term(Form.MATCH, of, (variable(first), *arms))


def measure_type(g: Generator, scope: Scope) -> Type:
    if g.chance(0.55):
        return FUEL
    declared = g.declared_type(scope, 1)
    if any(declared in entry.params for entry in constructors(declared)):
        return declared
    return g.pick((list_of(INT), list_of(INT), list_of(g.type(scope, 1)), TREE, TREE, SHAPE))


def define_recursion(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """If the group is polymorphic, each recursive call chooses its own type."""
    if scope.weight <= 2 and scope.instances():
        size = max(size, 7)  # loops that perform are what the optimiser works hardest on
    if size < 5 or scope.weight * 8 > WORK_LIMIT:
        return None
    is_polymorphic, measure = g.chance(0.2), measure_type(g, scope)
    inner, instances = (scope, []) if is_polymorphic else take_instances(g, scope)
    built = g.pick((list_of(INT), TREE)) if measure == FUEL else measure
    result = built if g.chance(0.4) else g.type(scope)
    types = [[measure, *(g.generic_types(scope, g.pick((0, 0, 1))) if is_polymorphic
                         else parameter_types(g, scope, 0))]
             for _ in range(g.pick((1, 1, 1, 2, 3)))]
    arrows = [function(params, inner.effects, result) for params in types]
    group = [g.binder(Type(POLYMORPHIC, (of,)) if is_polymorphic else over_instances(instances, of),
                      "f") for of in arrows]
    members, before = [], g.work
    for binder, param_types in zip(group, types):
        params = values.opening(g, param_types, g.binder)
        visible = inner.bind(*params[measure == FUEL:]).repeated(4)
        code = cases(g, visible, result, 4 + size // len(group), group, params[0])
        value = abstract(binder.type, instances + params, code)
        members.append(Term(Form.DEFINITION, binder.type, (binder, value)))
    cost, g.work = 4 + (g.work - before) // (4 * scope.weight), before
    return (scope.add(*(Binding(variable(binder), cost) for binder in group)),
            lambda rest: Term(Form.RECURSIVE, rest.type, (*members, rest)))
