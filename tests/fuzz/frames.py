"""Statements that strain the allocation of registers and stack slots."""

from functools import partial
from typing import Optional, Sequence

import blocks
import calls
import values
from context import Front, Generator, Scope, Step
from library import constructors, list_of, option_of
from terms import FLOAT, INT, SHAPE, Form, Term, Type, construct, let, literal, primitive, variable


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


def constant(g: Generator, of: Type) -> Term:
    bare = [entry for entry in constructors(of) if not entry.params]
    return construct(of, g.pick(bare).name) if bare else g.leaf(g, Scope(), of)


def through_join(g: Generator, scope: Scope, value: Term) -> Term:
    """A match with an unreachable arm, which gives a constant a variable without any optimiser."""
    arms = [Term(Form.ARM, value.type, (Term(Form.WILDCARD, INT), value)),
            Term(Form.ARM, value.type, (values.literal_pattern(g, INT), constant(g, value.type)))]
    return Term(Form.MATCH, value.type, (g.leaf(g, scope, INT), *arms))


def some_call(g: Generator, scope: Scope, operands: Sequence[Term] = ()) -> Term:
    """Mostly one that overwrites much of the stack beyond its caller's frame."""
    if not operands and g.chance(0.2):
        if known := calls.call(g, scope, INT, 2) or calls.perform(g, scope, INT, 2):
            return known
    total = literal(INT, g.random.randint(1, 3))
    for operand in operands:
        total = primitive(INT, "+", total, values.digest(operand))
    return primitive(INT, "descend", total)


def call_by_cases(g: Generator, scope: Scope, subject: Term, value: Term) -> Term:
    """Each arm knows more about the subject than the code around it does: often its `value`."""
    shapes = values.exhaustive_patterns(g, subject.type)
    if value.form is Form.CONSTRUCT and not value.parts and g.chance(0.8):
        shapes = [value, *g.pick((shapes, [values.pattern(g, subject.type)]))]
    arms = [Term(Form.ARM, INT, (shape, some_call(g, scope.bind(shape)) if g.chance(0.8)
                                 else values.constant(g, INT))) for shape in shapes]
    return Term(Form.MATCH, INT, (subject, *arms))


def define_across_calls(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """Values and constants whose lives end at different calls, so that the frame varies."""
    if size < 3:
        return None
    types = (INT, FLOAT, SHAPE, SHAPE, option_of(INT), list_of(INT), g.type(Scope(), 0))
    passing = [g.binder(g.pick((INT, INT, INT, FLOAT))) for _ in range(g.random.randint(2, 7))]
    lasting = [(g.binder(of), constant(g, of)) for of in g.random.sample(types, g.pick((1, 1, 3)))]
    fronts: list[Front] = [
        *(partial(let, binder, values.hide(g, scope, binder.type, 1)) for binder in passing),
        *(partial(let, binder, through_join(g, scope, value)) for binder, value in lasting)]
    live = list(map(variable, passing))
    for turn in range(g.random.randint(3, 5)):
        if turn > 0 and g.chance(0.5):
            binder, value = g.pick(lasting)
            call = call_by_cases(g, scope, variable(binder), value)
        else:
            count = g.pick((len(live), g.random.randint(0, len(live))))
            call, live = some_call(g, scope, live[:count]), live[count:]
        fronts.append(blocks.define_nothing(call))
    fronts += [blocks.printing(values.digest(variable(binder))) for binder, _ in lasting]
    return scope, lambda rest: blocks.prefixed(fronts, rest)


def define_long_list(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    """Hundreds of computed items, which are all live until the list is built."""
    if scope.weight > 1:
        return None
    items = [values.hide(g, scope, INT, 1) if g.chance(0.97) else g.expression(scope, INT, 2)
             for _ in range(g.random.randint(260, 330))]
    return scope, blocks.printing(values.digest(Term(Form.LIST, list_of(INT), tuple(items))))
