"""Runs one source file in several ways, and says how a run differs from the oracle's."""

import re
import shlex
import subprocess
from pathlib import Path
from typing import NamedTuple, Optional

import repl

# In seconds. The other engines get far longer, so that a busy machine is not taken for a loop.
ORACLE_PATIENCE, PATIENCE = 2.0, 30.0


class Way(NamedTuple):
    engine: str
    options: tuple[str, ...]  # for the compiler
    is_repl: bool = False
    patience: float = PATIENCE
    registers: Optional[int] = None  # the native engine's allocator gets only so many


ORACLE = Way("cek", ("-O0",))
NATIVE = "native"
JAVASCRIPT = "js"  # stands for that target and Node, among the engines
CHECKS = ("--verify", "--max-memory=512M")
ERROR_STATUSES = (2, 3, 4)  # those of a program that stops itself
ENDLESS = "it does not finish"


class Outcome(NamedTuple):
    status: Optional[int]  # None if it ran out of time
    output: bytes
    errors: str


class Fault(NamedTuple):
    way: Way
    kind: str  # the same for any two programs that show what may be the same fault
    detail: str


def compiled_file(way: Way, source: Path) -> Path:
    return source.with_suffix(".js" if way.engine == JAVASCRIPT else ".hbc")


def commands_file(source: Path) -> Path:
    return source.with_suffix(".repl")


def compile_command(build: Path, way: Way, source: Path) -> list[str]:
    target = "js" if way.engine == JAVASCRIPT else "bytecode"
    return [str(build / "hvmc"), f"--target={target}", *way.options, "--verify", str(source),
            "-o", str(compiled_file(way, source))]


def command(build: Path, way: Way, program: Path) -> list[str]:
    if way.engine == JAVASCRIPT:
        return ["node", str(program)]
    options = [f"--engine={way.engine}", *way.options, *CHECKS]
    if way.registers:
        options.append(f"--registers={way.registers}")
    if way.is_repl:
        return [str(build / "hvm"), "repl", *options]
    return [str(build / "hvm"), "run", *options, "--stats", str(program)]


def shell_line(build: Path, way: Way, source: Path) -> str:
    """What a person would type to run the source in this way."""
    if way.is_repl:
        commands = shlex.quote(str(commands_file(source)))
        return f"{shlex.join(command(build, way, source))} < {commands}"
    if way.engine != JAVASCRIPT:
        return shlex.join(command(build, way, source))
    steps = compile_command(build, way, source), command(build, way, compiled_file(way, source))
    return " && ".join(map(shlex.join, steps))


def execute(words: list[str], patience: float, typed: str = "") -> Outcome:
    try:
        done = subprocess.run(words, capture_output=True, input=typed.encode(), timeout=patience)
    except subprocess.TimeoutExpired:
        return Outcome(None, b"", "")
    return Outcome(done.returncode, done.stdout, done.stderr.decode(errors="replace"))


def ask_oracle(build: Path, source: Path) -> Outcome:
    return execute(command(build, ORACLE, source), ORACLE_PATIENCE)


def is_too_costly(expected: Outcome) -> bool:
    return expected.status is None or "out of memory" in expected.errors


def counts_blocks(way: Way) -> bool:
    return way.engine != JAVASCRIPT and not way.is_repl


def judge(way: Way, actual: Outcome, expected: Outcome) -> Optional[Fault]:
    if actual.status is None:
        return Fault(way, ENDLESS, "")
    if actual.status not in (0, *ERROR_STATUSES) or "Sanitizer" in actual.errors:
        kind = "it does not compile" if actual.status == 1 and ": error:" in actual.errors else (
            f"it crashes with status {actual.status}")
        return Fault(way, kind, last_lines(actual.errors))
    if actual.output != expected.output:
        return Fault(way, "its output differs", first_difference(expected, actual))
    if actual.status != expected.status:
        return Fault(way, "its status differs", f"{actual.status}, not {expected.status}")
    live = re.search(r"^live-at-exit: *(-?\d+)", actual.errors, re.MULTILINE)
    if counts_blocks(way) and actual.status == 0 and (live is None or live[1] != "0"):
        return Fault(way, "it leaks", live[0] if live else "there is no live-at-exit count")
    return None


def last_lines(errors: str) -> str:
    return "\n".join(line[:300] for line in errors.splitlines()[-12:])


def first_difference(expected: Outcome, actual: Outcome) -> str:
    wanted, got = ([*outcome.output.decode(errors="replace").split("\n"), "the end"]
                   for outcome in (expected, actual))
    return next((f"line {number} is {right!r}, not {left!r}"
                 for number, (left, right) in enumerate(zip(wanted, got), 1) if left != right), "")


def session_fault(build: Path, source: Path, expected: Outcome, way: Way) -> Optional[Fault]:
    """The REPL survives a command that fails, so only its messages show that."""
    session = repl.cut(source.read_text(), expected.output)
    commands_file(source).write_text(session.commands)
    actual = execute(command(build, way, source), way.patience, typed=session.commands)
    if "the command was stopped" in actual.errors or "hvm: " in actual.errors:
        return Fault(way, "a command crashes", last_lines(actual.errors))
    if session.is_complete and "error" in actual.errors:
        return Fault(way, "a command fails", last_lines(actual.errors))
    return judge(way, actual._replace(output=repl.printed(actual.output)),
                 Outcome(0, session.output, ""))


def first_fault(build: Path, source: Path, expected: Outcome, ways: list[Way]) -> Optional[Fault]:
    """Compiling takes most of the time, so neighbours with the same options share the bytecode."""
    compiled_with = None
    for way in ways:
        if way.is_repl:
            if fault := session_fault(build, source, expected, way):
                return fault
            continue
        if (compilation := compile_command(build, way, source)) != compiled_with:
            compiled, compiled_with = execute(compilation, way.patience), compilation
        run = command(build, way, compiled_file(way, source))
        actual = execute(run, way.patience) if compiled.status == 0 else compiled
        fault = judge(way, actual, expected)
        if fault:
            return fault
    return None
