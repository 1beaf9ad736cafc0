"""The data types, effect signatures and primitives that generated programs may use.

A target language supplies each under the name given here. Arrays are never empty.
"""

from functools import lru_cache
from typing import NamedTuple

from terms import (BOOL, BOUND, CHAR, DATA, DIVISOR, FLOAT, FUEL, FUNCTION, HANDLER, INT, SHAPE,
                   SHIFT, STREAM, STRING, THREADS, TREE, UNIT, VARIABLE, Effects, Type, function,
                   hasher_type, instantiate)

A, B = Type(VARIABLE, name="A"), Type(VARIABLE, name="B")
SELF = Type("Self")  # in a declaration, the type that it declares
CALLER: Effects = frozenset({"caller"})  # stands for the effects allowed where it is used


class Entry(NamedTuple):
    name: str
    params: tuple[Type, ...]
    result: Type

    def is_generic(self) -> bool:
        return BOUND in self.params or self.result == BOUND

    def at(self, argument: Type) -> "Entry":
        params = tuple(instantiate(param, argument) for param in self.params)
        return Entry(self.name, params, instantiate(self.result, argument))


def entry(name: str, *types: Type) -> Entry:
    return Entry(name, types[:-1], types[-1])


def list_of(item: Type) -> Type:
    return Type("List", (item,))


def array_of(item: Type) -> Type:
    return Type("Array", (item,))


def option_of(item: Type) -> Type:
    return Type("Option", (item,))


def pair_of(first: Type, second: Type) -> Type:
    return Type("Pair", (first, second))


def callback(*types: Type) -> Type:
    return function(types[:-1], CALLER, types[-1])


@lru_cache(maxsize=4096)
def constructors(of: Type) -> list[Entry]:
    """The first is not recursive. A type that is not data has none."""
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
    elif of.declaration:
        solution = {SELF: of, **dict(zip([A], of.args))}
        table = {name: tuple(substitute(field, solution, of.effects) for field in fields)
                 for name, fields in of.declaration.constructors.items()}
    return [Entry(name, fields, of) for name, fields in table.items()]


SIGNATURE_ARITIES = {"State": 1, "Ask": 2, "Duo": 2, "Wide": 2, "Poly": 1, "Escape": 1, "Rewind": 1}

# Only the operations of THREADS give values of these kinds.
THREAD_HANDLES = ("Async.Task", "Async.Channel")


def thread_operations(item: Type) -> list[Entry]:
    task, channel = (Type(kind, (item,)) for kind in THREAD_HANDLES)
    return [entry("launch", FUEL, callback(UNIT, item), task), entry("Async.yield", UNIT, UNIT),
            entry("Async.await", task, option_of(item)), entry("Async.cancel", task, UNIT),
            entry("Async.channel", FUEL, channel), entry("Async.send", channel, item, UNIT),
            entry("Async.receive", channel, option_of(item)),
            entry("relay", FUEL, list_of(item), list_of(item))]


def operations(signature: Type) -> list[Entry]:
    a, b = signature.args[0], signature.args[-1]
    if signature.kind == "State":
        return [entry("State.get", UNIT, a), entry("State.put", a, UNIT)]
    if signature.kind == "Rewind":
        return [entry("mark", a, a), entry("back", a, UNIT)]
    if signature.kind == "Escape":
        return [entry("escape", a, BOUND), entry("note", a, INT)]
    if signature.kind == "Poly":
        return [entry("either", BOUND, hasher_type(BOUND), a, BOUND, BOUND),
                entry("gather", BOUND, hasher_type(BOUND), function([a], frozenset(), BOUND),
                      list_of(BOUND))]
    if signature.kind == THREADS:
        return thread_operations(a)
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
    *several("Float.sqrt Float.floor Float.neg Float.abs Float.round", FLOAT, FLOAT),
    *several("Float.min Float.max", FLOAT, FLOAT, FLOAT),
    *several("=. <. >. <=. >=.", FLOAT, FLOAT, BOOL),
    entry("Float.ofInt", INT, FLOAT),
    entry("truncate", FLOAT, INT),
    entry("stringOfInt", INT, STRING),
    *several("glue glue", STRING, STRING, STRING),
    *several("String.take String.drop", FUEL, STRING, STRING),
    entry("String.length", STRING, INT),
    *several("charAt charAt", INT, STRING, CHAR),
    entry("Char.toUpper", CHAR, CHAR),
    entry("Char.code", CHAR, INT),
    entry("Char.equal", CHAR, CHAR, BOOL),
    entry("String.repeat", FUEL, CHAR, STRING),
    entry("String.map", callback(CHAR, CHAR), STRING, STRING),
    entry("String.contains", STRING, STRING, BOOL),
    entry("descend", INT, INT),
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
    entry("modify", INT, callback(A, A), array_of(A), array_of(A)),
    entry("exchange", INT, INT, array_of(A), array_of(A)),
    entry("tabulate", FUEL, callback(INT, A), array_of(A)),
    entry("Array.map", callback(B, A), array_of(B), array_of(A)),
    entry("drain", Type(STREAM, (), CALLER), INT),
    entry("State.eval", A, Type(HANDLER, (Type("State", (A,)), B, B), CALLER)),
    entry("rewinding", FUEL, Type(HANDLER, (Type("Rewind", (A,)), B, B), CALLER)),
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
    entry("String.get", FUEL, STRING, CHAR),
    entry("Array.set", FUEL, A, array_of(A), array_of(A)),
    entry("insist", BOOL, INT, INT),
]


@lru_cache(maxsize=None)
def primitives_of_kind(kind: str, are_partial: bool) -> list[Entry]:
    table = PARTIAL_PRIMITIVES if are_partial else PRIMITIVES
    return [entry for entry in table if entry.result.kind == kind]


def is_higher_order(entry: Entry) -> bool:
    return any(param.kind == FUNCTION for param in entry.params)


def solve(scheme: Type, of: Type, solution: dict[Type, Type]) -> bool:
    """Matches a type from the tables above with an actual one, effects aside."""
    if scheme in (A, B, BOUND):
        return solution.setdefault(scheme, of) == of
    return scheme.kind == of.kind and all(
        solve(left, right, solution) for left, right in zip(scheme.args, of.args))


def substitute(scheme: Type, solution: dict[Type, Type], effects: Effects) -> Type:
    if scheme in solution:
        return solution[scheme]
    args = tuple(substitute(arg, solution, effects) for arg in scheme.args)
    return scheme._replace(args=args, effects=effects if scheme.effects else scheme.effects)


def is_hashed(of: Type) -> bool:
    """Whether a digest says anything about it."""
    return of.kind in ("Int", "Bool", "Float", "Char", "String", "Tree", "Shape", "Option", "Pair",
                       "List", "Array", DATA, VARIABLE)
