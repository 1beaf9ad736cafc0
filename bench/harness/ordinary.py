"""`--ordinary`: programs in many everyday styles, beside their twins in OCaml."""

import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Iterator, Optional

from . import compiler, process, trials
from .contestants import Engine, OCamlTwins
from .paths import CACHE, SOURCES
from .progress import Progress, note
from .report import Report, Table, Target, ratio
from .results import floored_ratio, mean
from .targets import every_program
from .trials import Method, Trial

FOLDER = SOURCES / "ordinary"  # it holds a folder for each suite

# The most that a program may take of OCaml's time.
SUITE_LIMITS = {"basic": 2.5, "hashing": 1.2}
DEFAULT_LIMIT = 1.5
CONTROL_PROGRAMS, CONTROL_LIMIT = ["channels", "search"], 2


@dataclass(frozen=True)
class Program:
    source: Path  # beside it are the twin, the size and the answer, in .ml, .in and .out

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
    found = [Program(source) for source in sorted(folder.resolve().rglob("*.he"))
             if source.with_suffix(".ml").exists()]
    if not found:
        raise process.Failure(f"{folder} has no NAME.he with a NAME.ml beside it")
    return found


def enter(program: Program, engine: Engine, has_ocaml: bool) -> Race:
    def build() -> process.Command:
        bytecode = CACHE / "ordinary" / program.suite / f"{program.name}.hbc"
        compiler.build(program.source, bytecode)
        return engine.command(bytecode)

    ours = program.trial(engine.label)
    ours.build(build)
    if not has_ocaml:
        return Race(program, ours, None)
    ocaml = OCamlTwins(program.source.parent)
    ocaml.find()
    twin = program.trial(ocaml.label)
    twin.build(lambda: ocaml.build(program.name)[0])
    return Race(program, ours, twin)


def by_suite(races: list[Race]) -> dict[str, list[Race]]:
    suites: dict[str, list[Race]] = {}
    for race in races:
        suites.setdefault(race.program.suite, []).append(race)
    return suites


def table(races: list[Race]) -> Table:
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
    header = ["program", "HVM", "OCaml", "HVM / OCaml", "HVM memory", "OCaml memory"]
    return Table("Time and peak memory", header, lines)


def ratios(races: list[Race]) -> dict[str, float]:
    """A program that failed is above every limit."""
    return {race.program.name: race.ratio or math.inf
            for race in races if race.twin and not race.twin.failure}


def judge(races: list[Race]) -> Iterator[Target]:
    suites = by_suite(races)
    basic = {race.program.name: race for race in suites.get("basic", [])}
    average = mean(basic[p.name].ratio if p.name in basic else None for p in load(FOLDER / "basic"))
    if average is not None:
        yield Target("basic: geometric mean at most 1.0 of OCaml's time",
                     ratio(average), average <= 1)
    yield from every_program(f"basic: {' and '.join(CONTROL_PROGRAMS)} at most {CONTROL_LIMIT}",
                             ratios([basic[name] for name in CONTROL_PROGRAMS if name in basic]),
                             CONTROL_LIMIT)
    for suite, members in suites.items():
        limit = SUITE_LIMITS.get(suite, DEFAULT_LIMIT)
        yield from every_program(f"{suite}: no program above {limit}", ratios(members), limit)


def measure(programs: list[Program], engine: Engine, method: Method) -> Report:
    ocaml = OCamlTwins(FOLDER)
    has_ocaml = ocaml.find()
    if not has_ocaml:
        note(ocaml.absence)
    races = []
    with Progress("building", len(programs)) as progress:
        for program in programs:
            progress.step(program.name)
            races.append(enter(program, engine, has_ocaml))
    everything = [trial for race in races for trial in race.trials]
    trials.run_all(everything, method)
    beside = f", beside OCaml {ocaml.version}" if has_ocaml else ""
    return Report(
        notes=[f"{method}, on the {engine.name} engine{beside}."],
        tables=[table(races)],
        data={trial.label: trial.failure or asdict(trial.measurement) for trial in everything},
        targets=list(judge(races)),
        failures=[trial.failure for trial in everything if trial.failure],
    )
