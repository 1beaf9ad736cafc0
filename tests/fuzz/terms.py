"""Typed terms of an effect calculus, independent of any concrete syntax.

Every node has the same shape and carries its type, and no name ever hides another, so the shrinker
needs to know few of the forms.

A type variable is always bound together with two *witnesses*: a value of that type, after which it
is named, and a function that hashes one. So code can make and observe a value of any type in scope,
and polymorphic functions, existentials and sealed structures need no forms of their own.
"""

from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from typing import Iterator, NamedTuple, Optional, Sequence

Effects = frozenset[str]


@dataclass(frozen=True, eq=False)
class Declaration:
    """A data type that a program defines."""

    name: str
    constructors: dict[str, tuple["Type", ...]]  # the first is not recursive
    labels: tuple[str, ...]  # of its fields, if it is a record
    has_parameter: bool
    has_effect: bool


class Type(NamedTuple):
    kind: str
    args: tuple["Type", ...] = ()
    effects: Effects = frozenset()  # instances; any code may also print or fail
    name: str = ""  # of a type variable
    declaration: Optional[Declaration] = None


INT, BOOL, UNIT = Type("Int"), Type("Bool"), Type("Unit")
FLOAT, CHAR, STRING = Type("Float"), Type("Char"), Type("String")
TREE, SHAPE = Type("Tree"), Type("Shape")

# Integers within a range, which only their own generator makes.
FUEL, SHIFT, DIVISOR = Type("Fuel"), Type("Shift"), Type("Divisor")
RANGES = (FUEL, SHIFT, DIVISOR)

FUNCTION = "Function"  # args: parameter, result
HANDLER = "Handler"  # args: signature, the body's type, the result
FORALL = "Forall"  # args: signature, result; effects: the one instance that it binds
STREAM = "Stream"  # data that holds a function with these effects
DATA = "Data"  # args and effects: what its declaration takes
VARIABLE = "Variable"
POLYMORPHIC = "Polymorphic"  # args: a function type, in which it binds BOUND
STRUCTURE = "Structure"  # args: its members' types, in which it binds BOUND
THREADS = "Async"  # a signature. args: what its tasks and channels carry; effects: those around it

# In a list of parameters, fields or members, the first BOUND and the next are the witnesses.
BOUND = Type(VARIABLE, name="T")

# The type of whatever follows a `let handle`. It has no name, and only resuming gives a value.
ANSWER = Type("Answer")


class Form(Enum):
    """The comments list the parts."""

    LITERAL = auto()  # also a pattern
    VARIABLE = auto()  # its type may be an instance of a polymorphic one
    INSTANCE = auto()  # its type is its signature
    BIND = auto()  # introduces a variable or an instance
    WILDCARD = auto()
    CONSTRUCT = auto()  # fields or members; also a pattern
    LIST = auto()  # items
    SELECT = auto()  # record
    UPDATE = auto()  # record, new values of the fields that it names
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
    LET_HANDLE = auto()  # as HANDLE, but its handler knows the body's type only as ANSWER
    COMMAND = auto()  # the rest of the program, for which the REPL may start a new command


class Term(NamedTuple):
    form: Form
    type: Type
    parts: tuple["Term", ...] = ()
    name: str = ""  # of a variable, constructor, primitive or operation; a literal's text


class Layout(Enum):
    """Where the outermost definitions of a program stand."""

    LOCAL = auto()
    GLOBAL = auto()  # at the top level, as far as the first handler
    SESSION = auto()  # at the top level, handlers too; so the program needs a file of its own


class Program(NamedTuple):
    seed: int
    body: Term
    declarations: tuple[Declaration, ...]
    layout: Layout
    is_implicit: bool  # instances are left out where the language can supply them


def function(params: Sequence[Type], effects: Effects, result: Type) -> Type:
    for param in reversed(params):
        result = Type(FUNCTION, (param, result), effects)
    return result


def hasher_type(of: Type) -> Type:
    return function([of], frozenset(), INT)


def witnesses(name: str) -> tuple[Term, Term]:
    """The binders that introduce a type variable."""
    of = Type(VARIABLE, name=name)
    return Term(Form.BIND, of, (), name), Term(Form.BIND, hasher_type(of), (), "hash" + name)


def instantiate(of: Type, argument: Type, unknown: Type = BOUND) -> Type:
    """Puts `argument` for `unknown`, except where BOUND is bound anew."""
    if of == unknown:
        return argument
    if not of.args or of.kind in (POLYMORPHIC, STRUCTURE):
        return of
    return of._replace(args=tuple(instantiate(arg, argument, unknown) for arg in of.args))


def leading_parameters(of: Type) -> list[Type]:
    """Those of a polymorphic function, as far as its witnesses."""
    params, rest = list[Type](), of.args[0]
    while BOUND not in params[:-1]:
        params.append(rest.args[0])
        rest = rest.args[1]
    return params


def bound_variable(patterns: Sequence[Term]) -> Type:
    """The type variable whose witnesses are among the patterns, or else BOUND."""
    return next((term.type for term in patterns if term.name and term.type.name == term.name),
                BOUND)


@lru_cache(maxsize=4096)
def is_large(of: Type) -> bool:
    """Whether no type variable can stand for it."""
    return of.kind in (POLYMORPHIC, STRUCTURE) or of == ANSWER or any(map(is_large, of.args))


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
    arrow = instantiate(of.args[0], bound_variable(params)) if of.kind == POLYMORPHIC else of
    return Term(Form.LAMBDA, of, (params[0], abstract(arrow.args[1], params[1:], body)))


def apply(callee: Term, *args: Term) -> Term:
    for arg in args:
        result = callee.type.args[1]
        if callee.type.kind == FORALL:
            result = rename(result, min(callee.type.effects), arg.name)
        callee = Term(Form.APPLY, result, (callee, arg))
    return callee


def rename(of: Type, old: str, new: str) -> Type:
    effects = of.effects - {old} | {new} if old in of.effects else of.effects
    return of._replace(args=tuple(rename(arg, old, new) for arg in of.args), effects=effects)


def subterms(term: Term) -> Iterator[Term]:
    pending = [term]
    while pending:
        term = pending.pop()
        yield term
        pending.extend(term.parts)


def size_of(term: Term) -> int:
    return sum(1 for _ in subterms(term))
