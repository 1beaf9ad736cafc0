"""Runs `hvmc` as every measurement does."""

from pathlib import Path
from typing import Optional, Sequence

from . import process
from .paths import HVMC


def build(source: Path, output: Path, options: Sequence[str] = (),
          timeout: Optional[float] = None) -> float:
    """Gives the compile time."""
    output.parent.mkdir(parents=True, exist_ok=True)
    return process.run([HVMC, "-O2", *options, str(source), "-o", str(output)], timeout).seconds
