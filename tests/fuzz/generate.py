"""Makes a well-typed program that terminates, from a seed alone."""

import blocks
import calls
import frames
import functions
import handlers
import kernels
import loops
import modules
import records
import recursions
import sessions
import shots
import threads
import values
from context import Generator, Grammar, Scope
from declarations import declare
from library import THREAD_HANDLES, constructors, list_of
from terms import (ANSWER, FUEL, FUNCTION, INT, POLYMORPHIC, RANGES, TREE, UNIT, VARIABLE, Layout,
                   Program, Term, Type, construct, primitive)

SESSION_SHARE, THREADS_SHARE = 0.1, 0.05
DEEPEST_SMALL_VALUE = 6


def small_data(g: Generator, scope: Scope, of: Type) -> Term:
    if of in (TREE, list_of(INT)) and g.chance(0.4):
        fuel = leaf(g, scope, FUEL)
        return (primitive(of, "grow", fuel, leaf(g, scope, INT)) if of == TREE
                else primitive(of, "range", fuel))
    entry = g.pick(constructors(of))
    is_deep = g.nesting > DEEPEST_SMALL_VALUE
    if of.declaration and of in entry.params and g.chance(0.7) or g.chance(0.1) or is_deep:
        entry = constructors(of)[0]  # or the value might grow without end
    # An existential may hide its own type.
    fields = (entry.at(INT) if is_deep else g.instantiated(scope, entry)).params
    g.nesting += 1
    parts = [leaf(g, scope, field) for field in fields]
    g.nesting -= 1
    return construct(of, entry.name, *parts)


def leaf(g: Generator, scope: Scope, of: Type) -> Term:
    """A variable, or a small value."""
    if of in RANGES:
        return values.within_range(g, scope, of)
    if g.declarations and g.chance(0.2) and (field := records.select(g, scope, of, 1)):
        return field
    is_abstract = of.kind in (VARIABLE, *THREAD_HANDLES) or of == ANSWER
    known = values.known_value(g, scope, of) if is_abstract or g.chance(0.85) else None
    if known:
        return known
    if values.is_constant(of):
        term = values.constant(g, of)
        return primitive(of, "opaque", term) if g.chance(0.2) else term
    if of.kind in (FUNCTION, POLYMORPHIC):
        return functions.abstraction(g, scope, of, 1)
    if of.kind == "Array":
        return primitive(of, "single", leaf(g, scope, of.args[0]))
    if constructors(of):
        return small_data(g, scope, of)
    made = modules.structure(g, scope, of, 1) or handlers.handler(g, scope, of, 4)
    assert made, of
    return made


GRAMMAR = Grammar(
    leaf,
    rules={
        values.operate: 9, values.operate_generically: 0.8, values.build: 6, values.update: 2,
        values.choose: 3, values.hide: 0.6, values.digest_known: 1.5,
        records.select: 4, records.update: 6, loops.loop: 0.4,
        calls.call: 8, calls.perform: 8, calls.call_computed: 0.6, blocks.block: 2,
        functions.closure: 12, handlers.handle: 2, handlers.handler: 12,
    },
    large_rules={
        modules.structure: 6, functions.closure: 6, calls.call: 3, values.choose: 1.5,
    },
    statements={
        blocks.define_value: 3, blocks.define_call: 5, blocks.define_operation: 6, blocks.show: 0.6,
        frames.define_many: 0.15, frames.define_across_calls: 0.5, frames.define_long_list: 0.015,
        functions.define_function: 2, functions.define_recursion: 2.5,
        loops.define_loop: 1.5, loops.define_tiny_loop: 0.15, loops.define_joined: 0.8,
        modules.define_polymorphic: 0.5, modules.define_higher_rank: 0.3,
        modules.define_structure: 0.4, modules.define_functor: 0.4,
        handlers.define_handled: 4, handlers.define_handler: 0.7,
        handlers.define_handled_by_value: 1,
        sessions.define_let_handle: 0.7, sessions.define_retry: 0.1,
        **shots.STATEMENTS, **recursions.STATEMENTS, **kernels.STATEMENTS,
    },
)

# Few programs have threads: the scheduler takes long to compile, and JavaScript lacks it.
THREADS_GRAMMAR = GRAMMAR._replace(statements={**GRAMMAR.statements, threads.define_threads: 12})


def generate(seed: int) -> Program:
    g = Generator(seed, THREADS_GRAMMAR if seed % round(1 / THREADS_SHARE) == 0 else GRAMMAR)
    for _ in range(g.pick((0, 1, 1, 2, 2, 3))):
        g.declarations.append(declare(g))

    def ending(scope: Scope, size: int) -> Term:
        result = handlers.handle(g, scope, INT, size * 2) or g.expression(scope, INT, size)
        return primitive(UNIT, "printInt", result)

    if g.chance(SESSION_SHARE):
        layout, body = Layout.SESSION, sessions.session(g, ending)
    else:
        layout = Layout.GLOBAL if g.chance(0.4) else Layout.LOCAL
        body = blocks.sequence(g, Scope(), g.pick((25, 40, 40, 60, 60, 100)), ending)
    return Program(seed, body, tuple(g.declarations), layout, is_implicit=g.chance(0.5))
