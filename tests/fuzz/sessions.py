"""Rules for `let handle`, and for programs that are cut into the commands of a REPL session."""

from typing import Iterator, Optional

import blocks
import calls
import handlers
import values
from context import Ending, Front, Generator, Scope, Step
from library import list_of, operations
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


def rewinding(g: Generator, scope: Scope) -> Step:
    carried = function([INT], frozenset(), INT) if g.chance(0.7) else g.type(scope)
    return library_handler(g, scope, Type("Rewind", (carried,)))


def retry(g: Generator, scope: Scope, size: int) -> Step:
    """Definitions that run several times, and each time may look at what the last time made.

    The newest binding is an instance of Rewind.
    """
    instance, first = scope.bindings[-1].term, len(scope.bindings)
    carried = instance.type.args[0]
    mark, back = (calls.operation(instance, entry) for entry in operations(instance.type))
    scope, front = blocks.name(g, scope, apply(mark, g.expression(scope, carried, 2)))
    fronts, marked = [front], [binding.term for binding in scope.bindings[first:]]
    for _ in range(g.random.randint(1, 3)):
        number = blocks.evidence(g, scope, g.pick(marked)) if marked and g.chance(0.7) else None
        scope, front = blocks.define(g, scope, number) or blocks.statement(g, scope, size // 2)
        fronts.append(front)
    numbers = (blocks.evidence(g, scope, term) for term in marked)
    fronts += [blocks.printing(number) for number in numbers if number]
    fronts.append(blocks.define_nothing(apply(back, summary(g, scope, first + 1, carried))))
    return scope, lambda rest: blocks.prefixed(fronts, rest)


def define_retry(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    if scope.weight > 8:
        return None
    scope, install = rewinding(g, scope)
    scope, front = retry(g, scope, size)
    return scope, lambda rest: install(front(rest))


def probe(g: Generator, scope: Scope, instance: Term) -> Front:
    """Shows the result of an operation: mostly of the first, which for State is to read it."""
    entries = operations(instance.type)
    entry = g.instantiated(scope, entries[0] if g.chance(0.8) else g.pick(entries))
    performed = calls.saturate(g, scope, calls.operation(instance, entry), 2)
    return blocks.printing(values.digest(performed))


def probes(g: Generator, scope: Scope) -> list[Front]:
    """Mostly of state, and never of Escape, which would end the session."""
    odds = {"State": 0.8, "Escape": 0}
    return [probe(g, scope, g.use(scope, binding)) for binding in scope.instances()
            if g.chance(odds.get(binding.term.type.kind, 0.25))]


def top_level_handler(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """Here a handler may give any closed type, since nothing follows the program."""
    if g.chance(0.4):
        state = g.pick((g.type(scope), g.type_argument(scope), list_of(INT)))
        return library_handler(g, scope, Type("State", (state,)))
    return let_handle(g, scope, g.pick((ANSWER, g.type(Scope()))), size)


def top_level_steps(g: Generator, scope: Scope, size: int) -> Iterator[Step]:
    """One definition, or a handler and what goes with it."""
    if g.chance(0.12) and scope.weight <= 8:
        yield (step := rewinding(g, scope))
        yield retry(g, step[0], size)
    elif g.chance(0.25 if scope.effects else 0.6):
        if handled := top_level_handler(g, scope, size):
            yield handled
    else:
        performed = blocks.define_operation(g, scope, size) if g.chance(0.3) else None
        yield performed or blocks.statement(g, scope, size)


def command_break(g: Generator, scope: Scope) -> list[Front]:
    """The handlers are often used just before it, and just after."""
    name = g.name("c")
    before, after = (probes(g, scope) if g.chance(0.6) else [] for _ in range(2))
    return [*before, lambda rest: Term(Form.COMMAND, UNIT, (rest,), name), *after]


def session(g: Generator, ending: Ending) -> Term:
    scope, fronts = Scope(), list[Front]()
    for _ in range(g.random.randint(4, 9)):
        for scope, front in top_level_steps(g, scope, g.pick((5, 8, 12))):
            fronts += [front, *command_break(g, scope)] if g.chance(0.6) else [front]
    return blocks.prefixed(fronts, blocks.conclude(g, scope, 0, 4, ending))
