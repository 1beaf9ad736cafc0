"""Puts programs into a Helium file, with the declarations and the parts of support.he they need."""

import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, Sequence

from helium import mark, program_text
from helium_types import data_text, hasher_text
from terms import Layout, Program

PROGRAM, END = "program", "end"  # marks: before each program of a batch, and after a session
MODULES = ("Array", "Async", "Char", "Float", "HashMap", "Int", "List", "Map", "State", "String",
           "StringBuf")
WORD = re.compile(r"[A-Za-z]\w*")


class Definition(NamedTuple):
    names: set[str]  # any of which shows a need for it
    source: str


@lru_cache(maxsize=None)
def support() -> list[Definition]:
    found = []
    text = re.sub(r"(?m)^//.*\n", "", Path(__file__).with_name("support.he").read_text())
    for source in re.split(r"\n(?=\w)", text):
        words = [word for word in WORD.findall(source) if word != "rec"]
        members = re.findall(r"[=|] (\w+)", source) if words[0] != "let" else []
        found.append(Definition({words[1], *members}, source.rstrip() + "\n"))
    return found


def with_needed(definitions: Sequence[Definition], source: str) -> str:
    """Each definition may need those before it."""
    words = set(WORD.findall(source))
    for definition in reversed(definitions):
        if definition.names & words:
            source = definition.source + source
            words.update(WORD.findall(definition.source))
    return source


def declared_text(program: Program) -> str:
    definitions = []
    for data in program.declarations:
        definitions += [Definition({data.name, *data.constructors, *data.labels}, data_text(data)),
                        Definition({"hash" + data.name}, hasher_text(data))]
    ending = mark(END) + "\n" if program.layout is Layout.SESSION else ""
    return with_needed(definitions, program_text(program)) + ending


def file_text(programs: Sequence[Program]) -> str:
    """One source file that runs the programs in turn."""
    heading = mark(PROGRAM) + "\n" if len(programs) > 1 else ""
    source = with_needed(support(), "".join(heading + declared_text(each) for each in programs))
    words = set(WORD.findall(source))
    return "".join(f"import {module}\n" for module in MODULES if module in words) + source
