"""Typed terms of a small effect calculus, independent of any concrete syntax.

Every node has the same shape and carries its type, and no name ever hides another, so
the shrinker needs to know few of the forms and a new target language needs only a printer. An
operation names its instance in a part of its own: one that searches for its handler would be a
new form without that part.
"""

from enum import Enum, auto
from typing import Iterator, NamedTuple, Sequence

Effects = frozenset[str]


class Type(NamedTuple):
    kind: str
    args: tuple["Type", ...] = ()
    effects: Effects = frozenset()  # instances; any code may also print or fail


INT, BOOL, UNIT = Type("Int"), Type("Bool"), Type("Unit")
FLOAT, STRING = Type("Float"), Type("String")
TREE, SHAPE = Type("Tree"), Type("Shape")

# Integers within a range, which only their own generator makes.
FUEL, SHIFT, DIVISOR = Type("Fuel"), Type("Shift"), Type("Divisor")
RANGES = (FUEL, SHIFT, DIVISOR)

FUNCTION = "Function"  # args: parameter, result
HANDLER = "Handler"  # args: signature, the body's type, the result
FORALL = "Forall"  # args: signature, result; effects: the one instance that it binds
STREAM = "Stream"  # data that holds a function with these effects


class Form(Enum):
    """The comments list the parts."""

    LITERAL = auto()
    VARIABLE = auto()
    INSTANCE = auto()  # its type is its signature
    BIND = auto()  # introduces a variable or an instance
    WILDCARD = auto()
    CONSTRUCT = auto()  # fields; also a pattern
    PRIMITIVE = auto()  # operands
    DIGEST = auto()  # any value, which it hashes to an integer
    LAMBDA = auto()  # binder, body
    APPLY = auto()  # function, argument or instance
    LET = auto()  # pattern, value, body
    RECURSIVE = auto()  # definitions..., body
    DEFINITION = auto()  # binder, function
    COUNTDOWN = auto()  # fuel, result when it is spent, binder of the fuel left, result otherwise
    IF = auto()  # condition, yes, no
    MATCH = auto()  # subject, arms...
    ARM = auto()  # pattern, body
    OPERATION = auto()  # instance; it is a function, which performs once it has all its arguments
    HANDLE = auto()  # binder of the instance, body, handler
    HANDLER = auto()  # clauses...
    CLAUSE = auto()  # patterns..., binder of the resumption, body
    RETURN = auto()  # pattern, body
    FINALLY = auto()  # pattern, body


class Term(NamedTuple):
    form: Form
    type: Type
    parts: tuple["Term", ...] = ()
    name: str = ""  # of a variable, constructor, primitive or operation; a literal's text


class Program(NamedTuple):
    seed: int
    body: Term
    is_global: bool  # its outermost definitions stand at the top level


def function(params: Sequence[Type], effects: Effects, result: Type) -> Type:
    for param in reversed(params):
        result = Type(FUNCTION, (param, result), effects)
    return result


def literal(of: Type, value: object) -> Term:
    return Term(Form.LITERAL, of, (), str(value))


def construct(of: Type, name: str, *fields: Term) -> Term:
    return Term(Form.CONSTRUCT, of, fields, name)


def primitive(result: Type, name: str, *operands: Term) -> Term:
    return Term(Form.PRIMITIVE, result, operands, name)


def variable(binder: Term) -> Term:
    return Term(Form.VARIABLE, binder.type, (), binder.name)


def let(pattern: Term, value: Term, body: Term) -> Term:
    return Term(Form.LET, body.type, (pattern, value, body))


def abstract(of: Type, params: Sequence[Term], body: Term) -> Term:
    if not params:
        return body
    return Term(Form.LAMBDA, of, (params[0], abstract(of.args[1], params[1:], body)))


def apply(callee: Term, *args: Term) -> Term:
    for arg in args:
        result = callee.type.args[1]
        if callee.type.kind == FORALL:
            result = rename(result, min(callee.type.effects), arg.name)
        callee = Term(Form.APPLY, result, (callee, arg))
    return callee


def rename(of: Type, old: str, new: str) -> Type:
    effects = of.effects - {old} | {new} if old in of.effects else of.effects
    return Type(of.kind, tuple(rename(arg, old, new) for arg in of.args), effects)


def subterms(term: Term) -> Iterator[Term]:
    pending = [term]
    while pending:
        term = pending.pop()
        yield term
        pending.extend(term.parts)


def size_of(term: Term) -> int:
    return sum(1 for _ in subterms(term))
