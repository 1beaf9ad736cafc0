"""Rules for green threads. None uses a clock, and each is cancelled if it takes too many turns."""

from typing import Optional

import blocks
import calls
import handlers
from context import WORK_LIMIT, Front, Generator, Scope, Step
from library import Entry, operations, option_of
from terms import (FORALL, FUEL, THREADS, UNIT, Form, Term, Type, abstract, apply, function,
                   primitive)


def named(instance: Term, name: str) -> Entry:
    return next(entry for entry in operations(instance.type) if entry.name == name)


def activity(g: Generator, scope: Scope, instance: Term, size: int) -> Step:
    """Some operations of the scheduler."""
    fronts: list[Front] = []
    for _ in range(g.random.randint(1, 3)):
        options = [term for _, term in calls.performers(g, scope, None)
                   if term.parts == (instance,)]
        scope, front = blocks.name(g, scope, calls.saturate(g, scope, g.pick(options), size))
        fronts.append(front)
    return scope, lambda rest: blocks.prefixed(fronts, rest)


def thread(g: Generator, scope: Scope, instance: Term, of: Type, size: int) -> Term:
    inner, front = activity(g, scope, instance, 2)
    code = blocks.body(g, inner, of, size, len(inner.bindings) - len(scope.bindings))
    return abstract(function([UNIT], scope.effects, of), [Term(Form.WILDCARD, UNIT)], front(code))


def main_thread(g: Generator, scope: Scope, instance: Term, of: Type, size: int) -> Term:
    """It makes a channel and starts some threads, which may use it and the earlier threads."""
    fronts: list[Front] = []
    for name in ["Async.channel", *["launch"] * g.random.randint(1, 3)]:
        call = apply(calls.operation(instance, named(instance, name)), g.leaf(g, scope, FUEL))
        if name == "launch":
            call = apply(call, thread(g, scope, instance, instance.type.args[0], size // 3))
        scope, front = blocks.name(g, scope, call)
        fronts.append(front)
    made = thread(g, scope, instance, of, size // 3)
    return abstract(made.type, made.parts[:1], blocks.prefixed(fronts, made.parts[1]))


def define_threads(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """Not within other threads, whose tasks and channels would be fatal to use."""
    if scope.weight * 8 > WORK_LIMIT or any(
            binding.term.type.kind == THREADS for binding in scope.bindings):
        return None
    binder, of = g.binder(Type(THREADS, (g.type(scope, 1),), scope.effects), "a"), g.type(scope)
    inner = handlers.under(scope.repeated(2), binder, 2)
    main = main_thread(g, inner, inner.bindings[-1].term, of, size + 6)
    over_instance = Type(FORALL, (binder.type, main.type), frozenset({binder.name}))
    return blocks.name(g, scope, primitive(option_of(of), "threads",
                                           abstract(over_instance, [binder], main)))
