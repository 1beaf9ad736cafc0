"""Makes a well-typed program that terminates, from a seed alone."""

import blocks
import calls
import functions
import handlers
import values
from context import Generator, Grammar, Scope
from library import constructors, list_of
from terms import (BOOL, FUEL, FUNCTION, INT, RANGES, TREE, UNIT, Program, Term, Type, construct,
                   primitive)


def leaf(g: Generator, scope: Scope, of: Type) -> Term:
    """A variable, or a small value."""
    if of in RANGES:
        return values.within_range(g, scope, of)
    known = values.known_value(g, scope, of) if g.chance(0.85) else None
    if known:
        return known
    if values.is_constant(of):
        term = values.constant(g, of)
        return primitive(of, "opaque", term) if g.chance(0.2) else term
    if of.kind == FUNCTION:
        return functions.abstraction(g, scope, of, 1)
    if of.kind == "Array":
        return primitive(of, "single", leaf(g, scope, of.args[0]))
    if of in (TREE, list_of(INT)) and g.chance(0.4):
        fuel = leaf(g, scope, FUEL)
        return (primitive(of, "grow", fuel, leaf(g, scope, INT)) if of == TREE
                else primitive(of, "range", fuel))
    options = constructors(of)
    if options:
        entry = g.pick(options) if of == BOOL or g.chance(0.85) else options[0]
        return construct(of, entry.name, *(leaf(g, scope, field) for field in entry.params))
    made = handlers.handler(g, scope, of, 4)
    assert made, of
    return made


GRAMMAR = Grammar(
    leaf,
    rules={
        values.operate: 9, values.operate_generically: 0.8, values.build: 6, values.update: 2,
        values.choose: 3, values.hide: 0.6, values.digest_known: 1.5,
        calls.call: 8, calls.perform: 8, calls.call_computed: 0.6, blocks.block: 2,
        functions.closure: 12, handlers.handle: 2, handlers.handler: 12,
    },
    statements={
        blocks.define_value: 3, blocks.define_call: 5, blocks.define_operation: 6,
        blocks.define_many: 0.12, blocks.show: 0.6,
        functions.define_function: 2, functions.define_recursion: 2.5,
        handlers.define_handled: 4, handlers.define_handler: 0.7,
        handlers.define_handled_by_value: 1,
    },
)


def generate(seed: int) -> Program:
    g = Generator(seed, GRAMMAR)

    def ending(scope: Scope, size: int) -> Term:
        result = handlers.handle(g, scope, INT, size * 2) or g.expression(scope, INT, size)
        return primitive(UNIT, "printInt", result)

    body = blocks.sequence(g, Scope(), g.pick((25, 40, 40, 60, 60, 100)), ending)
    return Program(seed, body, is_global=g.chance(0.4))
