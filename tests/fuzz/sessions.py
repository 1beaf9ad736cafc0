"""Rules for `let handle`, and for programs that are cut into the commands of a REPL session."""

from typing import Optional

import blocks
import calls
import handlers
import values
from context import Ending, Front, Generator, Scope, Step
from library import operations
from terms import (ANSWER, FUEL, HANDLER, INT, UNIT, Form, Term, Type, abstract, apply, function,
                   primitive)


def installing(instance: Term, handler: Term) -> Front:
    return lambda rest: Term(Form.LET_HANDLE, rest.type, (instance, rest, handler))


def library_handler(g: Generator, scope: Scope, signature: Type) -> Step:
    instance = g.binder(signature, "h")
    of = Type(HANDLER, (signature, ANSWER, ANSWER), scope.effects)
    if signature.kind == "State":
        handler = primitive(of, "State.eval", g.expression(scope, signature.args[0], 3))
        return handlers.under(scope, instance, 2), installing(instance, handler)
    handler = primitive(of, "rewinding", g.leaf(g, scope, FUEL))
    return handlers.under(scope.repeated(2), instance, 3), installing(instance, handler)


def let_handle(g: Generator, scope: Scope, result: Type, size: int) -> Optional[Step]:
    """A handler that gives ANSWER has to get it by resuming."""
    signature = handlers.wanted_signature(g, scope)
    if signature.kind in ("State", "Rewind") and g.chance(0.5):
        return library_handler(g, scope, signature)
    if signature.kind == "Escape" and result == ANSWER:
        return None
    instance, plan = g.binder(signature, "h"), handlers.make_plan(g, scope, signature, result)
    if result == ANSWER:
        plan = plan.without("abort", "escape", "within")
    of = Type(HANDLER, (signature, ANSWER, result), scope.effects)
    handler = handlers.planned_handler(g, scope, of, plan, size)
    return handlers.under_plan(scope, instance, plan), installing(instance, handler)


def define_let_handle(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    return let_handle(g, scope, ANSWER, size) if size >= 4 else None


def summary(g: Generator, scope: Scope, first: int, of: Type) -> Term:
    """A value that depends on the bindings from `first` on, and holds them if it is a closure."""
    if of != function([INT], frozenset(), INT):
        return g.expression(scope, of, 4)
    param = g.binder(INT)
    code = blocks.body(g, scope.bind(param).allowing(of.effects), INT, 3,
                       len(scope.bindings) + 1 - first)
    return abstract(of, [param], code)


def define_retry(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """Definitions that run several times, and each time may look at what the last time made."""
    if scope.weight > 8:
        return None
    carried = function([INT], frozenset(), INT) if g.chance(0.6) else g.type(scope)
    scope, front = library_handler(g, scope, Type("Rewind", (carried,)))
    instance = scope.bindings[-1].term
    mark, back = (calls.operation(instance, entry) for entry in operations(instance.type))
    fronts, first = [front], len(scope.bindings)
    scope, front = blocks.name(g, scope, apply(mark, g.expression(scope, carried, 2)))
    fronts.append(front)
    marked = [binding.term for binding in scope.bindings[first:]]
    for _ in range(g.random.randint(1, 3)):
        number = blocks.evidence(g, scope, g.pick(marked)) if marked else None
        step = blocks.define(g, scope, number if g.chance(0.7) else None)
        scope, front = step or blocks.statement(g, scope, size // 2)
        fronts.append(front)
    numbers = (blocks.evidence(g, scope, term) for term in marked)
    fronts += [blocks.printing(number) for number in numbers if number]
    fronts.append(blocks.define_nothing(apply(back, summary(g, scope, first + 1, carried))))
    return scope, lambda rest: blocks.prefixed(fronts, rest)


def show_operation(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    performed = calls.perform(g, scope, None, size // 2)
    return (scope, blocks.printing(values.digest(performed))) if performed else None


def top_level_step(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """Here a handler may give any closed type, since nothing follows the program."""
    if g.chance(0.15 if scope.effects else 0.5):
        return let_handle(g, scope, g.pick((ANSWER, g.type(Scope()))), size)
    if g.chance(0.08):
        return define_retry(g, scope, size)
    rule = g.pick((show_operation, blocks.define_operation, blocks.statement, blocks.statement))
    return rule(g, scope, size)


def new_command(name: str) -> Front:
    return lambda rest: Term(Form.COMMAND, UNIT, (rest,), name)


def session(g: Generator, ending: Ending) -> Term:
    scope, fronts = Scope(), list[Front]()
    for _ in range(g.random.randint(6, 14)):
        step = top_level_step(g, scope, g.pick((5, 8, 12)))
        if step:
            scope = step[0]
            fronts += [step[1], *[new_command(g.name("c"))] * g.chance(0.5)]
    return blocks.prefixed(fronts, blocks.conclude(g, scope, 0, 4, ending))
