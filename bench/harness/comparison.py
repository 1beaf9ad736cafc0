"""The main run: builds every program for every contestant, and times them in turn."""

from dataclasses import asdict, dataclass, field
from typing import TypeVar

from . import process, tables, targets
from .chart import Chart
from .contestants import Contestant, Eff, Engine, Peer
from .programs import Program
from .progress import Progress, note
from .report import Report, machine
from .results import Measurement, Results

T = TypeVar("T")


@dataclass
class Entry:
    program: Program
    contestant: Contestant
    command: process.Command = field(default_factory=list)
    measurement: Measurement = field(default_factory=Measurement)
    failure: str = ""

    def __str__(self) -> str:
        return f"{self.program.name} on {self.contestant.label}"

    def fail(self, failure: process.Failure) -> None:
        self.failure = f"{self}: {failure}"
        note(f"Failed: {self.failure}")

    def build(self, size: str) -> None:
        case = self.program.case(size)
        try:
            self.command, seconds = self.contestant.prepare(self.program.name, case.size)
            self.measurement.compile_seconds = seconds
        except process.Failure as failure:
            self.fail(failure)

    def run(self, size: str, timeout: float) -> None:
        case = self.program.case(size)
        try:
            result = process.run_with_memory(self.command, timeout)
            process.check_answer(self.contestant.answer(result), case.answer)
            if isinstance(self.contestant, Engine):
                self.time_from_source(self.contestant, timeout)
            if isinstance(self.contestant, (Engine, Eff)):
                self.time_compiler(case.size)
        except process.Failure as failure:
            self.fail(failure)
            return
        self.measurement.record(result)

    # These two take milliseconds, so they too are the best of all the rounds.
    def time_from_source(self, engine: Engine, timeout: float) -> None:
        small, best = self.program.small, self.measurement
        command = [*engine.command(engine.source(self.program.name)), str(small.size)]
        seconds = process.check_answer(process.run(command, timeout), small.answer).seconds
        best.from_source_seconds = min(seconds, best.from_source_seconds or seconds)

    def time_compiler(self, size: int) -> None:
        _, compiled = self.contestant.prepare(self.program.name, size)
        best = self.measurement
        best.compile_seconds = min(filter(None, [compiled, best.compile_seconds]))


def enter(programs: list[Program], contestants: list[Contestant]) -> list[Entry]:
    entries = []
    for entry in (Entry(p, c) for p in programs for c in contestants):
        if not entry.contestant.source(entry.program.name).exists():
            continue
        if obstacle := entry.contestant.obstacle(entry.program.name):
            note(f"Skipping {entry}: {obstacle}.")
        else:
            entries.append(entry)
    return entries


def collect(entries: list[Entry], contestants: list[Contestant]) -> Results:
    sound = [entry for entry in entries if not entry.failure]
    present = {entry.contestant.name for entry in sound}
    results = Results({c.name: c.label for c in contestants if c.name in present}, {})
    for entry in entries:
        row = results.suites.setdefault(entry.program.suite, {}).setdefault(entry.program.name, {})
        if not entry.failure:
            row[entry.contestant.name] = entry.measurement
    if not sound:
        raise process.Failure("nothing was measured")
    return results


def in_rounds(entries: list[T], runs: int) -> list[T]:
    """Round by round, so that a busy spell of the machine falls on all contestants alike, and there
    and back, because on a virtual machine the first to need much memory waits for the host."""
    return [entry for turn in range(runs) for entry in (entries[::-1] if turn % 2 else entries)]


def race(programs: list[Program], contestants: list[Contestant],
         size: str, runs: int, timeout: float) -> list[Entry]:
    entries = enter(programs, contestants)
    with Progress("building", len(entries)) as progress:
        for entry in entries:
            progress.step(str(entry))
            entry.build(size)
    with Progress("running", runs * len(entries)) as progress:
        for entry in in_rounds(entries, runs):
            progress.step(str(entry))
            if not entry.failure:
                entry.run(size, timeout)
    return entries


def measure(programs: list[Program], contestants: list[Contestant],
            size: str, runs: int, timeout: float) -> Report:
    entries = race(programs, contestants, size, runs, timeout)
    results = collect(entries, contestants)
    versions = {c.label: c.version for c in contestants if c.name in results.labels}
    peers = [f"{c.label} {c.version}" for c in contestants
             if c.label in versions and isinstance(c, Peer)]
    beside = f", beside {', '.join(peers)}" if peers else ""
    return Report(
        notes=[f"Best of {runs} with {size} inputs on {machine()}{beside}."],
        tables=tables.tables(results),
        data={"versions": versions, "sizes": {p.name: p.case(size).size for p in programs},
              **asdict(results)},
        targets=targets.judge(results) if size == "large" else [],
        failures=[entry.failure for entry in entries if entry.failure],
        chart=Chart(results).draw(),
    )
