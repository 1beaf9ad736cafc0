"""Rules that call functions and perform operations, with any number of their arguments."""

from typing import Iterator, Optional

from context import Binding, Generator, Scope
from library import CALLER, THREAD_HANDLES, Entry, operations, solve
from terms import (BOUND, FORALL, FUNCTION, POLYMORPHIC, Form, Term, Type, apply, function,
                   instantiate, is_large)


def specialised(g: Generator, scope: Scope, of: Type, goal: Optional[Type]) -> Type:
    """A function type with some type for BOUND: if possible, one that makes it give `goal`."""
    result, solution = of, dict[Type, Type]()
    while result.kind == FUNCTION:
        result = result.args[1]
    if goal and not is_large(goal):
        solve(result, goal, solution)
    return instantiate(of, solution.get(BOUND) or g.type_argument(scope))


def callee(g: Generator, scope: Scope, binding: Binding,
           goal: Optional[Type] = None) -> Optional[Term]:
    """A binding, given the type, the instances and the first argument that it needs."""
    term = binding.term
    if term.type.kind == POLYMORPHIC:
        term = term._replace(type=specialised(g, scope, term.type.args[0], goal))
    while term.type.kind == FORALL:
        fitting = [known for known in scope.instances() if known.term.type == term.type.args[0]]
        if not fitting:
            return None
        term = apply(term, g.pick_recent(fitting).term)
    if binding.first_argument is None:
        return term
    return apply(term, binding.first_argument) if term.type.effects <= scope.effects else None


def functions(g: Generator, scope: Scope, goal: Optional[Type]) -> Iterator[tuple[Binding, Term]]:
    for binding in scope.bindings:
        if binding.term.type.kind in (FUNCTION, FORALL, POLYMORPHIC) and scope.affords(binding):
            term = callee(g, scope, binding, goal)
            if term:
                yield binding, term


def operation(instance: Term, entry: Entry) -> Term:
    """A callback among its parameters may use the instance, and what the signature allows."""
    effects = instance.type.effects | {instance.name}
    params = [of._replace(effects=effects) if of.effects == CALLER else of for of in entry.params]
    return Term(Form.OPERATION, function(params, effects, entry.result), (instance,), entry.name)


def can_supply(scope: Scope, of: Type) -> bool:
    return of.kind not in THREAD_HANDLES or any(known.term.type == of for known in scope.bindings)


def performers(g: Generator, scope: Scope, goal: Optional[Type]) -> Iterator[tuple[Binding, Term]]:
    for binding in scope.instances():
        for entry in operations(binding.term.type):
            term = operation(binding.term, entry)
            if entry.is_generic():
                yield binding, term._replace(type=specialised(g, scope, term.type, goal))
            elif can_supply(scope, entry.params[0]):
                yield binding, term


def parameters(scope: Scope, of: Type, goal: Optional[Type] = None) -> Optional[list[Type]]:
    """What a function must be given to reach `goal`; without one, all that it can be given."""
    params: list[Type] = []
    while of != goal and of.kind == FUNCTION and of.effects <= scope.effects:
        params.append(of.args[0])
        of = of.args[1]
    return params if goal in (None, of) else None


def charge_instances(scope: Scope, term: Term) -> None:
    """A function may perform often, and each many-shot operation doubles the work after it."""
    while term.form is Form.APPLY:
        term, arg = term.parts
        for binding in scope.instances() if arg.form is Form.INSTANCE else ():
            binding.uses += 3 * (binding.term == arg)


def saturate(g: Generator, scope: Scope, term: Term, size: int,
             goal: Optional[Type] = None) -> Term:
    charge_instances(scope, term)
    return apply(term, *g.expressions(scope, parameters(scope, term.type, goal) or [], size))


def call_one(g: Generator, scope: Scope, goal: Optional[Type], size: int,
             options: Iterator[tuple[Binding, Term]]) -> Optional[Term]:
    fitting = [(binding, term) for binding, term in options if parameters(scope, term.type, goal)]
    if not fitting:
        return None
    binding, term = g.pick_recent(fitting) if g.chance(0.6) else g.pick(fitting)
    g.use(scope, binding)
    if goal is None and g.chance(0.15):
        goal = term.type.args[1]  # perhaps a partial application
    return saturate(g, scope, term, size, goal)


def call(g: Generator, scope: Scope, of: Optional[Type], size: int) -> Optional[Term]:
    return call_one(g, scope, of, size, functions(g, scope, of))


def perform(g: Generator, scope: Scope, of: Optional[Type], size: int) -> Optional[Term]:
    return call_one(g, scope, of, size, performers(g, scope, of))


def call_computed(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    if size < 5:
        return None
    params = [g.type(scope, 1) for _ in range(g.pick((1, 1, 2, 3)))]
    computed = g.expression(scope, function(params, scope.effects, of), size * 2 // 3)
    return apply(computed, *g.expressions(scope, params, size // 3))
