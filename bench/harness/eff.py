"""Builds the programs in Eff, which cannot read a size from their command line."""

from dataclasses import replace
from pathlib import Path

from . import compiler, process
from .paths import CACHE


def with_size(text: str, call: str, size: int) -> str:
    """Replaces the last command by `call`, in which `n` is the size.

    Adding a random number below 1 keeps the size from the optimiser, as an argument would.
    """
    definitions, _ = text.rsplit("\n;;\n", 1)
    return f"{definitions}\n;;\nlet n = {size} + perform (RandomInt 1) in {call}\n"


def sized_copy(source: Path, call: str, size: int) -> Path:
    function = call.split()[0]  # one source may be entered in several ways
    copy = CACHE / source.parent.name / f"{source.stem}_{function}_{size}.eff"
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_text(with_size(source.read_text(), call, size))
    return copy


def build(source: Path, call: str, size: int) -> tuple[Path, float]:
    """Gives the bytecode file and the compile time."""
    copy = sized_copy(source, call, size)
    bytecode = copy.with_suffix(".hbc")
    return bytecode, compiler.build(copy, bytecode)


def last_value(result: process.Run) -> process.Run:
    """Eff reports every command, and the last as `- : TYPE = VALUE`."""
    report = result.output.rpartition("\n")[2]
    return replace(result, output=report.partition(" = ")[2] or report)
