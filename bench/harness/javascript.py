"""`--js`: the JavaScript target under Node, beside Effekt's JavaScript back end."""

import shutil
from dataclasses import asdict
from typing import Iterator, Optional

from . import comparison, eff, process, programs
from .comparison import Entry
from .contestants import Contestant, EffektJavaScript, JavaScript, Peer
from .programs import Program
from .progress import Progress
from .report import Report, Table, Target, duration, machine, megabytes, ratio
from .results import Measurement, floored_ratio, mean
from .shallow import Task, one_pipe

OURS, THEIRS = JavaScript.name, EffektJavaScript.name

# Node's young generation takes nearly 100 million values to grow to this size, and that would
# look like a leak. So the pipes start with it full grown.
FIXED_NURSERY = ["--min-semi-space-size=16", "--max-semi-space-size=16"]

PIPES = {"small": [one_pipe(10), one_pipe(100)],
         "medium": [one_pipe(1_000_000), one_pipe(10_000_000)],
         "large": [one_pipe(10_000_000), one_pipe(100_000_000)]}

Pair = dict[str, Entry]  # one program's entries, by contestant


def suite() -> list[Program]:
    return [program for program in programs.load() if program.suite == "community"]


def time_pipes(tasks: list[Task], runs: int, timeout: float) -> dict[Task, Measurement]:
    pipes = {task: Measurement() for task in tasks}
    with Progress("running", runs * len(tasks)) as progress:
        for task in tasks * runs:
            progress.step(str(task))
            try:
                source = eff.sized_copy(task.source("shallow"), task.call, task.size)
                (node, script), _ = JavaScript.compile(source)
                pipes[task].record(task.run([node, *FIXED_NURSERY, script], timeout))
            except process.Failure as failure:
                raise process.Failure(f"{task}: {failure}") from failure
    return pipes


def pair_up(entries: list[Entry]) -> dict[str, Pair]:
    pairs: dict[str, Pair] = {}
    for entry in entries:
        pairs.setdefault(entry.program.name, {})[entry.contestant.name] = entry
    return pairs


def time_ratio(pair: Pair) -> Optional[float]:
    if any(who not in pair or pair[who].failure for who in (OURS, THEIRS)):
        return None
    return floored_ratio(pair[OURS].measurement.seconds, pair[THEIRS].measurement.seconds)


def suite_mean(pairs: dict[str, Pair]) -> tuple[Optional[float], str]:
    """The mean, and its text. Only Effekt's failures are left out, and the text names them."""
    left_out = [name for name, pair in pairs.items() if THEIRS in pair and pair[THEIRS].failure]
    value = mean(time_ratio(pair) for name, pair in pairs.items() if name not in left_out)
    if value is None:
        return None, "-"
    return value, ratio(value) + (f", without {', '.join(left_out)}" if left_out else "")


def cells(entry: Optional[Entry]) -> tuple[str, str]:
    """Time and memory."""
    if entry is None:
        return "-", "-"
    if entry.failure:
        return process.cause(entry.failure), "-"
    return duration(entry.measurement.seconds), megabytes(entry.measurement.peak_bytes)


def suite_table(pairs: dict[str, Pair]) -> Table:
    lines = []
    for name, pair in pairs.items():
        times, peaks = zip(cells(pair.get(OURS)), cells(pair.get(THEIRS)))
        value = time_ratio(pair)
        lines.append([name, *times, ratio(value) if value else "-", *peaks])
    lines.append(["**mean**", "", "", suite_mean(pairs)[1], "", ""])
    header = ["program", "HVM", "Effekt", "HVM / Effekt", "HVM memory", "Effekt memory"]
    return Table("The community suite under Node", header, lines)


def pipe_table(pipes: dict[Task, Measurement]) -> Table:
    lines = [[f"{task.size:,}", duration(figures.seconds), megabytes(figures.peak_bytes)]
             for task, figures in pipes.items()]
    return Table("One shallow pipe under Node", ["values", "time", "peak memory"], lines, 0)


def judge(pairs: dict[str, Pair], pipes: dict[Task, Measurement]) -> Iterator[Target]:
    value, text = suite_mean(pairs)
    if value is not None and len(pairs) == len(suite()):
        yield Target("geometric mean at most 0.8 of Effekt's JavaScript back end",
                     text, value <= 0.8)
    if pipes:
        short, long = (figures.peak_bytes for figures in pipes.values())
        yield Target("`pipes` runs in constant memory",
                     f"{megabytes(short)} to {megabytes(long)}", long <= 1.1 * short)


def report(entries: list[Entry], pipes: dict[Task, Measurement], size: str) -> Report:
    pairs = pair_up(entries)
    return Report(
        notes=[],
        tables=[suite_table(pairs), *([pipe_table(pipes)] if pipes else [])],
        data={**{str(entry): entry.failure or asdict(entry.measurement) for entry in entries},
              **{str(task): asdict(figures) for task, figures in pipes.items()}},
        targets=list(judge(pairs, pipes)) if size == "large" else [],
        failures=[e.failure for e in entries if e.failure and e.contestant.name == OURS],
    )


def measure(chosen: list[Program], contestants: list[Contestant],
            size: str, runs: int, timeout: float) -> Report:
    if shutil.which("node") is None:
        raise process.Failure("--js needs node on PATH: install the package nodejs")
    if not contestants:
        raise process.Failure("nothing was measured")
    has_ours = any(contestant.name == OURS for contestant in contestants)
    pipes = time_pipes(PIPES[size], runs, timeout) if has_ours else {}
    result = report(comparison.race(chosen, contestants, size, runs, timeout), pipes, size)
    node = process.run(["node", "--version"]).output
    beside = "".join(f", beside Effekt {c.version}" for c in contestants if isinstance(c, Peer))
    result.notes = [f"Best of {runs} with {size} inputs on {machine()}, under Node {node}{beside}."]
    return result
