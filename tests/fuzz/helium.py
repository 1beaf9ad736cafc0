"""Prints programs as Helium source, with as much of support.he as they need.

Every instance is explicit and every type with an effect is written out, so that whether a program
checks does not depend on the order of inference.
"""

import re
from functools import lru_cache
from pathlib import Path
from typing import Sequence

from library import is_hashed
from terms import (FLOAT, FORALL, FUNCTION, HANDLER, RANGES, STREAM, STRING, Effects, Form,
                   Program, Term, Type)

MARK = "#program"  # each program prints this line first
MODULES = ("Array", "Char", "Float", "List", "State", "String")
WORD = re.compile(r"[A-Za-z]+")


def row(effects: Effects) -> str:
    return "[" + ", ".join(["IO", "RE", *("`" + name for name in sorted(effects))]) + "]"


@lru_cache(maxsize=4096)
def type_text(of: Type) -> str:
    args = [type_text(arg) for arg in of.args]
    if of.kind == FUNCTION:
        return f"({args[0]} ->{row(of.effects)} {args[1]})"
    if of.kind == FORALL:
        return f"((`{min(of.effects)} : {args[0]}) -> {args[1]})"
    if of.kind == HANDLER:
        effects = row(of.effects)
        return f"(handler of {args[0]} in {effects} {args[1]} => {effects} {args[2]})"
    if of.kind == STREAM:
        return f"(Stream (effect {row(of.effects)}))"
    if of in RANGES:
        return "Int"
    return f"({of.kind} {' '.join(args)})" if args else of.kind


@lru_cache(maxsize=4096)
def has_row(of: Type) -> bool:
    return of.kind in (FUNCTION, HANDLER, STREAM) or any(map(has_row, of.args))


def hasher(of: Type) -> str:
    if not is_hashed(of):
        return "hashOther"
    return f"(hash{of.kind} {' '.join(map(hasher, of.args))})" if of.args else "hash" + of.kind


def literal_text(term: Term) -> str:
    if term.type == STRING:
        return f'"{term.name}"'
    if not term.name.startswith("-"):
        return term.name
    if term.type == FLOAT:
        return f"({term.name})"
    return f"(lnot {~int(term.name)})" if int(term.name) < -1 << 40 else f"({term.name})"


def call_text(name: str, args: Sequence[str]) -> str:
    if not args:
        return name
    return f"({name} {' '.join(args)})" if name[0].isalpha() else f"({args[0]} {name} {args[1]})"


def operation_name(name: str) -> str:
    return "State." + name if name in ("get", "put") else name


def pattern(term: Term) -> str:
    if term.form is Form.CONSTRUCT:
        return call_text(term.name, [pattern(part) for part in term.parts])
    return term.name or "_"


def text(term: Term, margin: str) -> str:
    """An atom. `margin` is a line break and the indentation after it."""
    if term.form is Form.VARIABLE:
        return term.name
    if term.form is Form.INSTANCE:
        return "`" + term.name
    source = bare(term, margin)
    return f"({source} : {type_text(term.type)})" if has_row(term.type) else source


def bare(term: Term, margin: str) -> str:
    form, parts, inner = term.form, term.parts, margin + "  "
    if form is Form.LITERAL:
        return literal_text(term)
    if form in (Form.CONSTRUCT, Form.PRIMITIVE):
        return call_text(term.name, [text(part, margin) for part in parts])
    if form is Form.DIGEST:
        return f"({hasher(parts[0].type)} {text(parts[0], margin)})"
    if form in (Form.APPLY, Form.OPERATION):
        return f"({application(term, margin)})"
    if form is Form.LAMBDA:
        return f"({abstraction(term, inner)})"
    if form in (Form.LET, Form.RECURSIVE):
        lines, body = definitions(term, inner)
        return f"({inner}{inner.join(lines)}{inner}in {text(body, inner)})"
    if form is Form.HANDLE:
        return handle(term, margin)
    if form is Form.HANDLER:
        return f"handler{clauses(term, inner)} end"
    return branches(term, inner)


def narrows(term: Term) -> bool:
    """Whether this is a call whose result has fewer effects than the call. The result's type must
    then be stated: calling a resumption's answer would first widen it to the caller's effects."""
    return (term.form is Form.APPLY and term.parts[0].type.kind == FUNCTION
            and term.type.effects < term.parts[0].type.effects)


def application(term: Term, margin: str) -> str:
    if term.form is Form.APPLY:
        callee, argument = term.parts
        head = text if narrows(callee) else application
        return f"{head(callee, margin)} {text(argument, margin)}"
    if term.form is Form.OPERATION:
        return f"{operation_name(term.name)} `{term.parts[0].name}"
    return text(term, margin)


def abstraction(term: Term, margin: str) -> str:
    params = []
    while term.form is Form.LAMBDA:
        params.append("`" * (term.type.kind == FORALL) + pattern(term.parts[0]))
        term = term.parts[1]
    return f"fn {' '.join(params)} => {text(term, margin)}"


def definitions(term: Term, margin: str) -> tuple[list[str], Term]:
    """The definitions that a term opens with, and the rest of it."""
    lines = []
    while term.form in (Form.LET, Form.RECURSIVE):
        if term.form is Form.LET:
            lines.append(f"let {pattern(term.parts[0])} = {text(term.parts[1], margin)}")
        for index, member in enumerate(term.parts[:-1] if term.form is Form.RECURSIVE else ()):
            name, value = member.parts
            lines.append(f"{'and' if index else 'let rec'} {name.name} = {text(value, margin)}")
        term = term.parts[-1]
    return lines, term


def branches(term: Term, margin: str) -> str:
    subject, rest = text(term.parts[0], margin), term.parts[1:]
    if term.form is Form.MATCH:
        arms = "".join(f"{margin}| {pattern(arm.parts[0])} => {text(arm.parts[1], margin)}"
                       for arm in rest)
        return f"match {subject} with{arms} end"
    yes, no = text(rest[0], margin), text(rest[-1], margin)
    if term.form is Form.COUNTDOWN:
        subject, no = f"{subject} <= 0", f"(let {rest[1].name} = {subject} - 1 in {no})"
    return f"(if {subject}{margin}then {yes}{margin}else {no})"


def handle(term: Term, margin: str) -> str:
    instance, body, handler = term.parts
    inner = margin + "  "
    head = f"handle `{instance.name} : {type_text(instance.type)} in {text(body, inner)}{inner}"
    if handler.form is Form.HANDLER:
        return f"{head}with{clauses(handler, inner)} end"
    return f"({head}with {text(handler, inner)})"


def clauses(handler: Term, margin: str) -> str:
    return "".join(f"{margin}| {clause_head(clause)} => {text(clause.parts[-1], margin)}"
                   for clause in handler.parts)


def clause_head(clause: Term) -> str:
    patterns = [pattern(part) for part in clause.parts[:-1]]
    if clause.form is Form.CLAUSE:
        return f"{operation_name(clause.name)} {' '.join(patterns[:-1])} / {patterns[-1]}"
    return f"{clause.form.name.lower()} ({patterns[0]} : {type_text(clause.parts[0].type)})"


def program_text(program: Program) -> str:
    lines, body = definitions(program.body, "\n") if program.is_global else ([], program.body)
    return "\n".join([*lines, "let _ = " + text(body, "\n"), ""])


@lru_cache(maxsize=None)
def support() -> list[tuple[set[str], str]]:
    """Each definition in support.he, with the names that show a need for it."""
    found = []
    for source in re.split(r"\n(?=\w)", Path(__file__).with_name("support.he").read_text()):
        words = [word for word in WORD.findall(source) if word != "rec"]
        members = re.findall(r"[=|] (\w+)", source) if words[0] != "let" else []
        found.append(({words[1], *members}, source.rstrip() + "\n"))
    return found


def file_text(texts: Sequence[str]) -> str:
    """One source file that runs the printed programs in turn."""
    mark = f'let _ = printStr "{MARK}\\n"\n' if len(texts) > 1 else ""
    source = "".join(mark + program for program in texts)
    words = set(WORD.findall(source))
    for names, definition in reversed(support()):
        if names & words:
            source = definition + source
            words.update(WORD.findall(definition))
    return "".join(f"import {module}\n" for module in MODULES if module in words) + source
