"""The data types, effect signatures and primitives that generated programs may use.

A target language supplies each under the name given here. Arrays are never empty.
"""

from functools import lru_cache
from typing import NamedTuple

from terms import (BOOL, DIVISOR, FLOAT, FUEL, FUNCTION, HANDLER, INT, SHAPE, SHIFT, STREAM,
                   STRING, TREE, UNIT, Effects, Type, function)

A, B = Type("A"), Type("B")
CALLER: Effects = frozenset({"caller"})  # stands for the effects allowed where it is used


class Entry(NamedTuple):
    name: str
    params: tuple[Type, ...]
    result: Type


def entry(name: str, *types: Type) -> Entry:
    return Entry(name, types[:-1], types[-1])


def list_of(item: Type) -> Type:
    return Type("List", (item,))


def array_of(item: Type) -> Type:
    return Type("Array", (item,))


def pair_of(first: Type, second: Type) -> Type:
    return Type("Pair", (first, second))


def callback(*types: Type) -> Type:
    return function(types[:-1], CALLER, types[-1])


@lru_cache(maxsize=4096)
def constructors(of: Type) -> list[Entry]:
    """The first has the fewest fields. A type that is not data has none."""
    table: dict[str, tuple[Type, ...]] = {}
    if of == UNIT:
        table = {"()": ()}
    elif of == BOOL:
        table = {"False": (), "True": ()}
    elif of == TREE:
        table = {"Leaf": (), "Node": (TREE, INT, TREE)}
    elif of == SHAPE:
        table = {"Dot": (), "Gap": (), "Ring": (INT,), "Disc": (FLOAT,), "Tag": (STRING, SHAPE),
                 "Void": (), "Box": (INT, INT), "Both": (SHAPE, SHAPE),
                 "Slab": (INT, SHAPE, BOOL, list_of(INT), INT)}
    elif of.kind == "List":
        table = {"[]": (), "::": (of.args[0], of)}
    elif of.kind == "Option":
        table = {"None": (), "Some": of.args}
    elif of.kind == "Pair":
        table = {",": of.args}
    elif of.kind == STREAM:
        table = {"Done": (INT,), "More": (INT, function([INT], of.effects, of))}
    return [Entry(name, fields, of) for name, fields in table.items()]


SIGNATURE_ARITIES = {"State": 1, "Ask": 2, "Duo": 2, "Wide": 2}


def operations(signature: Type) -> list[Entry]:
    a, b = signature.args[0], signature.args[-1]
    if signature.kind == "State":
        return [entry("get", UNIT, a), entry("put", a, UNIT)]
    if signature.kind == "Ask":
        return [entry("ask", a, b)]
    if signature.kind == "Duo":
        return [entry("send", a, UNIT), entry("swap", INT, b, a), entry("flip", UNIT, BOOL)]
    return [entry("wide", a, INT, b, INT, a, b, INT), entry("pick", a, a, b)]


def several(names: str, *types: Type) -> list[Entry]:
    """A name that is repeated is chosen more often."""
    return [entry(name, *types) for name in names.split()]


PRIMITIVES = [
    *several("+ + + - - * * &&& ||| ^^^", INT, INT, INT),
    *several("/ %", INT, DIVISOR, INT),
    *several("<< >> >>>", INT, SHIFT, INT),
    *several("negate lnot trace", INT, INT),
    *several("= <> < > <= >=", INT, INT, BOOL),
    *several("&& && || ||", BOOL, BOOL, BOOL),
    *several("not not", BOOL, BOOL),
    *several("odd odd", INT, BOOL),
    *several("+. -. *. /.", FLOAT, FLOAT, FLOAT),
    *several("Float.sqrt Float.floor Float.neg", FLOAT, FLOAT),
    *several("=. <. >. <=. >=.", FLOAT, FLOAT, BOOL),
    entry("Float.ofInt", INT, FLOAT),
    entry("truncate", FLOAT, INT),
    entry("stringOfInt", INT, STRING),
    *several("glue glue", STRING, STRING, STRING),
    *several("String.take String.drop", FUEL, STRING, STRING),
    entry("String.length", STRING, INT),
    entry("String.equal", STRING, STRING, BOOL),
    entry("printInt", INT, UNIT),
    entry("range", FUEL, list_of(INT)),
    entry("grow", FUEL, INT, TREE),
    entry("insert", INT, TREE, TREE),
    entry("List.length", list_of(A), INT),
    entry("List.rev", list_of(A), list_of(A)),
    entry("join", list_of(A), list_of(A), list_of(A)),
    entry("List.map", callback(B, A), list_of(B), list_of(A)),
    entry("filter", callback(A, BOOL), list_of(A), list_of(A)),
    entry("List.iter", callback(A, UNIT), list_of(A), UNIT),
    entry("Array.length", array_of(A), INT),
    entry("Array.toList", array_of(A), list_of(A)),
    entry("Array.push", A, array_of(A), array_of(A)),
    *several("store store", INT, A, array_of(A), array_of(A)),
    entry("tabulate", FUEL, callback(INT, A), array_of(A)),
    entry("Array.map", callback(B, A), array_of(B), array_of(A)),
    entry("drain", Type(STREAM, (), CALLER), INT),
    entry("State.eval", A, Type(HANDLER, (Type("State", (A,)), B, B), CALLER)),
]

# These give a value of any type.
GENERIC_PRIMITIVES = [
    entry("foldLeft", callback(A, B, A), A, list_of(B), A),
    entry("foldRight", callback(B, A, A), A, list_of(B), A),
    entry("twice", callback(A, A), A, A),
    entry("fst", pair_of(A, B), A),
    entry("snd", pair_of(B, A), A),
    *several("load load", INT, array_of(A), A),
]

# These stop the program on some operands.
PARTIAL_PRIMITIVES = [
    *several("/ %", INT, INT, INT),
    entry("Float.toInt", FLOAT, INT),
    entry("Array.get", FUEL, array_of(INT), INT),
    entry("insist", BOOL, INT, INT),
]


@lru_cache(maxsize=None)
def primitives_of_kind(kind: str) -> list[Entry]:
    return [entry for entry in PRIMITIVES if entry.result.kind == kind]


def is_higher_order(entry: Entry) -> bool:
    return any(param.kind == FUNCTION for param in entry.params)


def solve(scheme: Type, of: Type, solution: dict[Type, Type]) -> bool:
    """Matches a type from the tables above with an actual one, effects aside."""
    if scheme in (A, B):
        return solution.setdefault(scheme, of) == of
    return scheme.kind == of.kind and all(
        solve(left, right, solution) for left, right in zip(scheme.args, of.args))


def substitute(scheme: Type, solution: dict[Type, Type], effects: Effects) -> Type:
    if scheme in solution:
        return solution[scheme]
    args = tuple(substitute(arg, solution, effects) for arg in scheme.args)
    return Type(scheme.kind, args, effects if scheme.effects else scheme.effects)


def is_hashed(of: Type) -> bool:
    """Whether a digest says anything about it."""
    return of.kind in ("Int", "Bool", "Float", "String", "Tree", "Shape", "Option", "Pair", "List",
                       "Array")
