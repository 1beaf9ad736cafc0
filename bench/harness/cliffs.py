"""`--cliffs`: pairs of programs that do the same work, and differ only in how they word it."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Callable, Iterator

from . import compiler, process
from .comparison import in_rounds
from .contestants import Engine
from .paths import CACHE, SOURCES
from .progress import Progress
from .report import Report, Table, Target, ratio
from .results import Measurement
from .targets import MOST_GROWTH, every_program
from .trials import Method, Trial

FOLDER = SOURCES / "cliffs"
WANTED_SECONDS = 0.05  # for the fast form
MOST_RATIO = 1.5
MAX_MEMORY = "2G"
GROUPING = "grouping"  # its target names a size, so it runs at the one in its .in file
CUT_OFF = ["timeout", "out of memory"]


@dataclass(frozen=True)
class Cliff:
    name: str
    fast: Trial
    slow: Trial
    large_fast: Trial  # these two are at ten times the size
    large_slow: Trial

    @property
    def trials(self) -> list[Trial]:
        return [self.fast, self.slow, self.large_fast, self.large_slow]

    @property
    def ratio(self) -> float:
        return quotient(self.slow, self.fast, lambda m: m.seconds)

    @property
    def time_growth(self) -> float:
        return quotient(self.large_slow, self.slow, lambda m: m.seconds)

    @property
    def memory_growth(self) -> float:
        return quotient(self.large_slow, self.slow, lambda m: m.peak_bytes)

    @property
    def failures(self) -> list[str]:
        """A slow form that is cut off has only missed its target."""
        fast = [trial.failure for trial in (self.fast, self.large_fast)]
        slow = [trial.failure for trial in (self.slow, self.large_slow)
                if process.cause(trial.failure) not in CUT_OFF]
        return list(dict.fromkeys(filter(None, fast + slow)))


def quotient(trial: Trial, base: Trial, read: Callable[[Measurement], float]) -> float:
    if trial.failure or base.failure:
        return math.inf
    return read(trial.measurement) / read(base.measurement)


def names() -> list[str]:
    return sorted(file.stem for file in FOLDER.glob("*.in"))


def build(engine: Engine, name: str, form: str) -> Trial:
    def make() -> process.Command:
        bytecode = CACHE / "cliffs" / f"{name}_{form}.hbc"
        compiler.build(FOLDER / f"{name}_{form}.he", bytecode)
        return engine.command(bytecode, [f"--max-memory={MAX_MEMORY}"])

    trial = Trial(f"{name}, {form}", int((FOLDER / f"{name}.in").read_text()))
    trial.build(make)
    return trial


def find_size(size: int, seconds_at: Callable[[int], float]) -> int:
    """Searches from `size` for one that takes about the wanted time, and keeps two digits of it.

    At a small size the time is mostly start-up and noise, so one step goes only so far.
    """
    for _ in range(8):
        factor = WANTED_SECONDS / seconds_at(size)
        if 0.85 <= factor <= 1.15:
            break
        size = max(1, int(float(f"{size * min(factor, 10):.2g}")))
    return size


def resized(trial: Trial, size: int) -> Trial:
    return replace(trial, label=f"{trial.label}, at {size:,}", size=size, measurement=Measurement())


def enter(engine: Engine, name: str, method: Method) -> Cliff:
    fast, slow = (build(engine, name, form) for form in ("fast", "slow"))

    def seconds_at(size: int) -> float:
        return min(method.run(fast.command, size).seconds for _ in range(2))

    size = fast.size
    if name != GROUPING and not fast.failure:
        try:
            size = find_size(size, seconds_at)
        except process.Failure as failure:
            fast.fail(failure)
    return Cliff(name, *(resized(form, n) for n in (size, 10 * size) for form in (fast, slow)))


def run_round(cliff: Cliff, method: Method) -> None:
    """The fast form gives the answer. A form that was cut off is not tried at the larger size."""
    cliff.fast.run(method)
    cliff.slow.answer = cliff.fast.answer
    cliff.slow.run(method)
    for small, large in [(cliff.fast, cliff.large_fast), (cliff.slow, cliff.large_slow)]:
        large.failure = large.failure or small.failure
        large.answer = cliff.large_fast.answer
        large.run(method)


def table(cliffs: list[Cliff]) -> Table:
    def show(value: float) -> str:
        return ratio(value) if math.isfinite(value) else "-"

    lines = [[c.name, f"{c.fast.size:,}", c.fast.time, c.slow.time, show(c.ratio),
              c.large_fast.time, "-" if c.slow.failure else c.large_slow.time,
              show(c.time_growth), show(c.memory_growth)] for c in cliffs]
    header = ["pair", "size", "fast", "slow", "slow / fast", "fast at 10×", "slow at 10×",
              "time growth", "memory growth"]
    return Table("Time, and the growth of the slow form at ten times the size", header, lines)


def judge(cliffs: list[Cliff]) -> Iterator[Target]:
    pairs = [cliff for cliff in cliffs if cliff.name != GROUPING]
    yield from every_program(f"each slow form takes at most {MOST_RATIO} times its fast form",
                             {cliff.name: cliff.ratio for cliff in pairs}, MOST_RATIO)
    growth = f"ten times the size takes at most {MOST_GROWTH} times the"
    yield from every_program(f"{growth} time", {c.name: c.time_growth for c in pairs}, MOST_GROWTH)
    yield from every_program(f"{growth} memory",
                             {c.name: c.memory_growth for c in pairs}, MOST_GROWTH)
    for cliff in (cliff for cliff in cliffs if cliff.name == GROUPING):
        yield from every_program("grouping a million items with `Map.update` is linear",
                                 {"growth": max(cliff.time_growth, cliff.memory_growth)},
                                 MOST_GROWTH)


def measure(chosen: list[str], engine: Engine, method: Method) -> Report:
    cliffs = []
    with Progress("sizing", len(chosen)) as progress:
        for name in chosen:
            progress.step(name)
            cliffs.append(enter(engine, name, method))
    with Progress("running", method.runs * len(cliffs)) as progress:
        for cliff in in_rounds(cliffs, method.runs):
            progress.step(cliff.name)
            run_round(cliff, method)
    return Report(
        notes=[f"{method}, on the {engine.name} engine. "
               f"A run is cut off at {method.timeout:g} s, or at `--max-memory={MAX_MEMORY}`."],
        tables=[table(cliffs)],
        data={trial.label: trial.failure or asdict(trial.measurement)
              for cliff in cliffs for trial in cliff.trials},
        targets=list(judge(cliffs)),
        failures=[failure for cliff in cliffs for failure in cliff.failures],
    )
