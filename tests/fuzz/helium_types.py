"""Prints types as Helium source, and the declarations of data types with their hash functions."""

from functools import lru_cache
from typing import Sequence

from library import CALLER, SELF, is_hashed
from terms import (ANSWER, BOUND, FORALL, FUNCTION, HANDLER, POLYMORPHIC, RANGES, STREAM, STRUCTURE,
                   THREADS, VARIABLE, Declaration, Effects, Type)

HASHED_DEPTH = 4  # a recursive value may share so much that it is too large to walk


def row(effects: Effects) -> str:
    names = ["E"] if effects == CALLER else ["`" + name for name in sorted(effects)]
    return "[" + ", ".join(["IO", "RE", *names]) + "]"


def member_name(index: int) -> str:
    return f"m{index}"


def structure_text(of: Type) -> str:
    members = [f"val {member_name(index)} : {type_text(arg)}" for index, arg in enumerate(of.args)]
    return " ".join(["sig", *["type T : Type"] * (BOUND in of.args), *members, "end"])


@lru_cache(maxsize=4096)
def type_text(of: Type) -> str:
    args = [type_text(arg) for arg in of.args]
    effect = f"(effect {row(of.effects)})"
    if of.kind == FUNCTION:
        return f"({args[0]} ->{row(of.effects)} {args[1]})"
    if of.kind == FORALL:
        return f"((`{min(of.effects)} : {args[0]}) -> {args[1]})"
    if of.kind == POLYMORPHIC:
        return f"({{T : Type}} -> {args[0]})"
    if of.kind == STRUCTURE:
        return structure_text(of)
    if of.kind == VARIABLE:
        return of.name if of.name.isupper() else f"(typeOf {of.name})"
    if of.kind == HANDLER:
        effects = row(of.effects)
        return f"(handler of {args[0]} in {effects} {args[1]} => {effects} {args[2]})"
    if of.kind in (STREAM, THREADS):
        return f"({of.kind} {effect})"
    if of.declaration:
        return applied(of.declaration.name, args + [effect] * of.declaration.has_effect)
    return "Int" if of in RANGES else applied(of.kind, args)


def applied(name: str, args: Sequence[str]) -> str:
    return f"({name} {' '.join(args)})" if args else name


def has_answer(of: Type) -> bool:
    return of == ANSWER or any(map(has_answer, of.args))


@lru_cache(maxsize=4096)
def needs_annotation(of: Type) -> bool:
    """Whether inference might find another type: one with other effects, or a small one."""
    is_open = of.kind in (FUNCTION, HANDLER, STREAM, STRUCTURE) or bool(
        of.declaration and of.declaration.has_effect)
    return (is_open or any(map(needs_annotation, of.args))) and not has_answer(of)


def hasher(of: Type) -> str:
    if not is_hashed(of):
        return "hashOther"
    name = of.declaration.name if of.declaration else of.name or of.kind
    return applied("hash" + name, [hasher(arg) for arg in of.args])


def data_text(declaration: Declaration) -> str:
    params = ["A"] * declaration.has_parameter + ["E"] * declaration.has_effect
    heading = " ".join([declaration.name, *(
        f"({name} : {'Type' if name == 'A' else 'Effect'})" for name in params)])
    shapes = []
    for name, fields in declaration.constructors.items():
        texts = [applied(declaration.name, params) if field == SELF else type_text(field)
                 for field in fields]
        if declaration.labels:
            entries = (f"{label} : {text}" for label, text in zip(declaration.labels, texts))
            return f"data {heading} = {{{'; '.join(entries)}}}\n"
        texts = ["{T : Type}"] * (BOUND in fields) + texts
        shapes.append(f"{name} of {', '.join(texts)}" if texts else name)
    return f"data rec {heading} = {' | '.join(shapes)}\n"


def constructor_text(declaration: Declaration, name: str, fields: Sequence[str]) -> str:
    if not declaration.labels:
        return applied(name, fields)
    pairs = [f"{label} = {field}" for label, field in zip(declaration.labels, fields)]
    return "{" + "; ".join([pair for pair in pairs if not pair.endswith("= _")] or pairs) + "}"


def hasher_arm(declaration: Declaration, tag: int, name: str) -> str:
    fields, total = declaration.constructors[name], str(tag)
    names = ["hashT" if index == 1 and BOUND in fields else f"v{index}"
             for index in range(len(fields))]
    for field, value in zip(fields, names):
        if field == SELF or is_hashed(field):
            total = f"(mix {total} ({'go (n - 1)' if field == SELF else hasher(field)} {value}))"
    return f"\n    | {constructor_text(declaration, name, names)} => {total}"


def hasher_text(declaration: Declaration) -> str:
    arms = "".join(hasher_arm(declaration, tag, name)
                   for tag, name in enumerate(declaration.constructors))
    heading = f"let hash{declaration.name}{' hashA' * declaration.has_parameter} value ="
    if not any(SELF in fields for fields in declaration.constructors.values()):
        return f"{heading} match value with{arms} end\n"
    return (f"{heading}\n  let rec go n value = if n = 0 then 0 else match value with{arms} end\n"
            f"  in go {HASHED_DEPTH} value\n")
