"""`--shallow`: the same tasks under deep and under shallow handlers."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Iterator

from . import eff, process
from .contestants import Engine
from .paths import SOURCES
from .progress import Progress
from .report import Report, Table, Target, duration, machine, megabytes, ratio
from .results import Measurement, Row
from .targets import SMALL_MEMORY

KINDS = ["deep", "shallow"]


@dataclass(frozen=True)
class Task:
    label: str
    program: str  # bench/shallow/ has it once for each kind
    size: int
    answer: str
    call: str = "run n"

    def __str__(self) -> str:
        return f"{self.label} {self.size:,}"

    def source(self, kind: str) -> Path:
        return SOURCES / f"shallow/{self.program}_{kind}.eff"

    def run(self, command: process.Command, timeout: float) -> process.Run:
        result = eff.last_value(process.run_with_memory(command, timeout))
        return process.check_answer(result, self.answer)


def triangle(n: int) -> str:
    return str(n * (n + 1) // 2)


def one_pipe(values: int) -> Task:
    call = "pipe (fun () -> count_from 1) (fun () -> sum n 0)"
    return Task("one pipe", "pipes", values, triangle(values), call)


def nested_pipes(values: int) -> Task:
    return Task("nested pipes", "pipes", values, triangle(values))


def countdown(start: int) -> Task:
    return Task("countdown", "countdown", start, "0")


def queens(*rows: int) -> Task:
    return Task("queens", "queens", len(rows), f"Some [{'; '.join(map(str, rows))}]")


SHORT_PIPE, LONG_PIPE = one_pipe(1_000_000), one_pipe(10_000_000)
LONG_COUNTDOWN = countdown(100_000_000)  # so long that starting up is little of the deep one's time
TASKS = {
    "small": [one_pipe(10), nested_pipes(10), countdown(10), queens(4, 2, 7, 3, 6, 8, 5, 1)],
    "large": [SHORT_PIPE, LONG_PIPE, nested_pipes(1000), LONG_COUNTDOWN,
              queens(11, 6, 14, 7, 10, 8, 19, 16, 9, 17, 20, 18, 12, 15, 13, 4, 2, 5, 3, 1)],
}


def build(engine: Engine, task: Task, kind: str) -> process.Command:
    bytecode, _ = eff.build(task.source(kind), task.call, task.size)
    return engine.command(bytecode)


def time_tasks(engine: Engine, tasks: list[Task], runs: int, timeout: float) -> dict[Task, Row]:
    rows = {task: {kind: Measurement() for kind in KINDS} for task in tasks}
    entries = [(task, kind, build(engine, task, kind)) for task in tasks for kind in KINDS]
    with Progress("running", runs * len(entries)) as progress:
        for task, kind, command in entries * runs:
            progress.step(f"{task}, {kind}")
            try:
                rows[task][kind].record(task.run(command, timeout))
            except process.Failure as failure:
                raise process.Failure(f"{task}, {kind}: {failure}") from failure
    return rows


def table(rows: dict[Task, Row]) -> Table:
    header = ["task", "size", "deep", "shallow", "shallow / deep", "deep memory", "shallow memory"]
    lines = [[task.label, f"{task.size:,}", *(duration(row[kind].seconds) for kind in KINDS),
              ratio(row["shallow"].seconds / row["deep"].seconds),
              *(megabytes(row[kind].peak_bytes) for kind in KINDS)] for task, row in rows.items()]
    return Table("Time and peak memory", header, lines)


def judge(rows: dict[Task, Row]) -> Iterator[Target]:
    """Short times have no floor here, as one would hide growth."""
    if LONG_COUNTDOWN in rows:
        cost = rows[LONG_COUNTDOWN]["shallow"].seconds / rows[LONG_COUNTDOWN]["deep"].seconds
        yield Target("shallow countdown takes at most 3 times as long as deep",
                     ratio(cost), cost <= 3)
    if LONG_PIPE not in rows:
        return
    short, long = rows[SHORT_PIPE]["shallow"], rows[LONG_PIPE]["shallow"]
    growth = long.seconds / short.seconds
    yield Target("a shallow pipe passes 10 million values in under 10 MB",
                 megabytes(long.peak_bytes), long.peak_bytes < SMALL_MEMORY)
    yield Target("ten times the values take at most 12 times the time",
                 f"{growth:.1f}", growth <= 12)


def programs() -> list[str]:
    return list(dict.fromkeys(task.program for task in TASKS["large"]))


def measure(chosen: list[str], engine: Engine, size: str, runs: int, timeout: float) -> Report:
    if size not in TASKS:
        raise process.Failure(f"--shallow has no {size} inputs; choose from {', '.join(TASKS)}")
    tasks = [task for task in TASKS[size] if task.program in chosen]
    rows = time_tasks(engine, tasks, runs, timeout)
    return Report(
        notes=[f"Best of {runs} with {size} inputs on {machine()}, on the {engine.name} engine."],
        tables=[table(rows)],
        data={str(task): {kind: asdict(row[kind]) for kind in KINDS} for task, row in rows.items()},
        targets=list(judge(rows)),
    )
