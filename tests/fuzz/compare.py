"""Runs one source file in several ways, and says how a run differs from the oracle's."""

import re
import subprocess
from pathlib import Path
from typing import NamedTuple, Optional

Options = tuple[str, ...]

ORACLE: Options = ("--engine=cek", "-O0")
CHECKS: Options = ("--verify", "--stats", "--max-memory=512M")
ORDINARY_STATUSES = (0, 2, 3, 4)

# In seconds. The other engines get far longer, so that a busy machine is not taken for a loop.
ORACLE_PATIENCE, PATIENCE = 2.0, 20.0
MOST_OUTPUT = 1 << 20


class Outcome(NamedTuple):
    status: Optional[int]  # None if it ran out of time
    output: bytes
    errors: str


class Fault(NamedTuple):
    options: Options
    kind: str  # the same for any two programs that show what may be the same fault
    detail: str


def command(hvm: Path, options: Options, source: Path) -> list[str]:
    return [str(hvm), "run", *options, *CHECKS, str(source)]


def run(hvm: Path, options: Options, source: Path) -> Outcome:
    try:
        done = subprocess.run(command(hvm, options, source), capture_output=True,
                              stdin=subprocess.DEVNULL,
                              timeout=ORACLE_PATIENCE if options == ORACLE else PATIENCE)
    except subprocess.TimeoutExpired:
        return Outcome(None, b"", "")
    return Outcome(done.returncode, done.stdout, done.stderr.decode(errors="replace"))


def is_too_costly(expected: Outcome) -> bool:
    return (expected.status is None or len(expected.output) > MOST_OUTPUT
            or expected.status == 2 and "memory" in expected.errors)


def judge(options: Options, actual: Outcome, expected: Outcome) -> Optional[Fault]:
    if actual.status is None:
        return Fault(options, "it does not finish", "")
    if actual.status not in ORDINARY_STATUSES or "Sanitizer" in actual.errors:
        kind = "it does not compile" if actual.status == 1 and ": error:" in actual.errors else (
            f"it crashes with status {actual.status}")
        return Fault(options, kind, "\n".join(actual.errors.splitlines()[:12]))
    if actual.output != expected.output:
        return Fault(options, "its output differs", first_difference(expected, actual))
    if actual.status != expected.status:
        return Fault(options, "its status differs", f"{actual.status}, not {expected.status}")
    live = re.search(r"^live-at-exit: *(-?\d+)", actual.errors, re.MULTILINE)
    if actual.status == 0 and (live is None or live[1] != "0"):
        return Fault(options, "it leaks", live[0] if live else "there is no live-at-exit count")
    return None


def first_difference(expected: Outcome, actual: Outcome) -> str:
    wanted, got = ([*outcome.output.decode(errors="replace").split("\n"), "the end"]
                   for outcome in (expected, actual))
    return next((f"line {number} is {right!r}, not {left!r}"
                 for number, (left, right) in enumerate(zip(wanted, got), 1) if left != right), "")


def first_fault(hvm: Path, source: Path, expected: Outcome, ways: list[Options]) -> Optional[Fault]:
    fault = judge(ORACLE, expected, expected)
    for options in ways:
        fault = fault or judge(options, run(hvm, options, source), expected)
    return fault
