"""`--ordinary`: programs in many everyday styles, beside their twins in OCaml or C."""

import math
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Iterator, Optional

from . import compiler, process, trials
from .contestants import CTwins, Engine, OCamlTwins, Twins
from .paths import CACHE, SOURCES
from .progress import Progress, note
from .report import Report, Table, Target, ratio
from .results import floored_ratio, mean
from .targets import every_program
from .trials import Method, Trial

FOLDER = SOURCES / "ordinary"  # it holds a folder for each suite
LANGUAGES: list[type[Twins]] = [OCamlTwins, CTwins]

# The most that a program may take of its twin's time.
SUITE_LIMITS = {"basic": 1.3, "hashing": 1.2}
DEFAULT_LIMIT = 1.5
BASIC_MEAN_LIMIT = 0.7

ALLOCATION_FREE_SUITE = "floats"


@dataclass(frozen=True)
class Program:
    source: Path  # beside it are the twin, and the size and the answer in .in and .out
    language: type[Twins]  # of the twin

    @property
    def name(self) -> str:
        return self.source.stem

    @property
    def suite(self) -> str:
        return self.source.parent.name

    def trial(self, who: str) -> Trial:
        try:
            size, answer = (self.source.with_suffix(end).read_text() for end in (".in", ".out"))
            return Trial(f"{self.name} on {who}", int(size), answer.strip())
        except (OSError, ValueError) as error:
            raise process.Failure(f"{self.name} needs a size and an answer: {error}") from error


@dataclass(frozen=True)
class Race:
    program: Program
    ours: Trial
    twin: Optional[Trial]
    allocations: dict[int, int] = field(default_factory=dict)  # by size, if they are counted

    @property
    def trials(self) -> list[Trial]:
        return [self.ours, self.twin] if self.twin else [self.ours]

    @property
    def ratio(self) -> Optional[float]:
        if self.twin is None or self.twin.failure or self.ours.failure:
            return None
        return floored_ratio(self.ours.measurement.seconds, self.twin.measurement.seconds)


def load(folder: Path = FOLDER) -> list[Program]:
    """A source without a twin is a module."""
    found = [Program(source, language) for source in sorted(folder.resolve().rglob("*.he"))
             for language in LANGUAGES if source.with_suffix(f".{language.extension}").exists()]
    if not found:
        raise process.Failure(f"{folder} has no NAME.he with a NAME.ml or NAME.c beside it")
    return found


def count_allocations(command: process.Command, size: int, timeout: float) -> int:
    stats = process.run(command, timeout, stdin=f"{size}\n").errors
    if count := re.search(r"^allocations: (\d+)$", stats, re.MULTILINE):
        return int(count[1])
    raise process.Failure("--stats gave no count of allocations")


def enter(program: Program, engine: Engine, timeout: float) -> Race:
    ours = program.trial(engine.label)
    allocations = {}

    def build() -> process.Command:
        bytecode = CACHE / "ordinary" / program.suite / f"{program.name}.hbc"
        compiler.build(program.source, bytecode)
        if program.suite == ALLOCATION_FREE_SUITE:
            counting = engine.command(bytecode, ["--stats"])
            for size in (ours.size // 10, ours.size):
                allocations[size] = count_allocations(counting, size, timeout)
        return engine.command(bytecode)

    ours.build(build)
    peer, twin = program.language(program.source.parent), None
    if peer.find():
        twin = program.trial(peer.label)
        twin.build(lambda: peer.build(program.name)[0])
    return Race(program, ours, twin, allocations)


def by_suite(races: list[Race]) -> dict[str, list[Race]]:
    suites: dict[str, list[Race]] = {}
    for race in races:
        suites.setdefault(race.program.suite, []).append(race)
    return suites


def table(races: list[Race], peer: str) -> Table:
    def show(value: Optional[float]) -> str:
        return ratio(value) if value else "-"

    lines = []
    for suite, members in by_suite(races).items():
        for race in members:
            time, memory = (race.twin.time, race.twin.memory) if race.twin else ("-", "-")
            lines.append([race.program.name, race.ours.time, time, show(race.ratio),
                          race.ours.memory, memory])
        if len(members) > 1:
            average = show(mean(race.ratio for race in members))
            lines.append([f"**{suite} mean**", "", "", average, "", ""])
    header = ["program", "HVM", peer, f"HVM / {peer}", "HVM memory", f"{peer} memory"]
    return Table(f"Time and peak memory, beside {peer}", header, lines)


def ratios(races: list[Race]) -> dict[str, float]:
    """A program that failed is above every limit."""
    return {race.program.name: race.ratio or math.inf
            for race in races if race.twin and not race.twin.failure}


def allocates_nothing(race: Race) -> Target:
    """Setting up may allocate, so it is the growth with the size that must be nothing."""
    goal = f"{race.program.suite}: {race.program.name} allocates no more at ten times the size"
    if race.ours.failure:
        return Target(goal, "no result", False)
    small, large = race.allocations.values()
    return Target(goal, f"{small:,} to {large:,}", large <= small)


def judge(races: list[Race]) -> Iterator[Target]:
    suites = by_suite(races)
    basic = {race.program.name: race for race in suites.get("basic", [])}
    average = mean(basic[p.name].ratio if p.name in basic else None for p in load(FOLDER / "basic"))
    if average is not None:
        yield Target(f"basic: geometric mean at most {BASIC_MEAN_LIMIT} of OCaml's time",
                     ratio(average), average <= BASIC_MEAN_LIMIT)
    for suite, members in suites.items():
        limit = SUITE_LIMITS.get(suite, DEFAULT_LIMIT)
        yield from every_program(f"{suite}: no program above {limit}", ratios(members), limit)
    yield from map(allocates_nothing, suites.get(ALLOCATION_FREE_SUITE, []))


def measure(programs: list[Program], engine: Engine, method: Method) -> Report:
    languages = [each for each in LANGUAGES if any(p.language is each for p in programs)]
    versions = []
    for peer in (language(FOLDER) for language in languages):
        if peer.find():
            versions.append(f"{peer.label} {peer.version}")
        else:
            note(peer.absence)
    races = []
    with Progress("building", len(programs)) as progress:
        for program in programs:
            progress.step(program.name)
            races.append(enter(program, engine, method.timeout))
    everything = [trial for race in races for trial in race.trials]
    trials.run_all(everything, method)
    beside = f", beside {' and '.join(versions)}" if versions else ""
    return Report(
        notes=[f"{method}, on the {engine.name} engine{beside}."],
        tables=[table([race for race in races if race.program.language is language], language.label)
                for language in languages],
        data={trial.label: trial.failure or asdict(trial.measurement) for trial in everything},
        targets=list(judge(races)),
        failures=[trial.failure for trial in everything if trial.failure],
    )
