"""Runs generated programs in many ways, and shrinks and reports those that show a fault.

Starting a process costs more than a program does, so a batch of Helium programs shares one file and
one run. A program that stops with an error runs alone, so that the others run to their end and are
checked for leaks. One that is too costly for the oracle is skipped, and counted as such.
"""

import os
import time
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple, Optional

import compare
import searching
import sources
from compare import JAVASCRIPT, NATIVE, ORACLE, Fault, Outcome, Way
from generate import generate
from shrink import shrink
from terms import Layout, Program, size_of, subterms

SHRINKING_SECONDS, SHRINKING_PATIENCE = 120, 1.0
BATCH = 30  # programs in a file


class Settings(NamedTuple):
    build: Path
    engines: list[str]
    optional_passes: list[str]
    scratch: Path
    max_failures: int


@dataclass
class Tally:
    passed: int = 0
    skipped: int = 0
    failures: list[str] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        self.passed += other.passed
        self.skipped += other.skipped
        self.failures += other.failures


def write(path: Path, programs: list[Program]) -> Path:
    path.write_text(sources.file_text(programs))
    return path


def consult(settings: Settings, programs: list[Program]) -> tuple[Path, Outcome]:
    source = write(settings.scratch / f"batch{os.getpid()}.he", programs)
    return source, compare.ask_oracle(settings.build, source)


def find_fault(settings: Settings, source: Path, expected: Outcome,
               ways: list[Way]) -> Optional[Fault]:
    if compare.is_too_costly(expected):
        return None
    return (compare.judge(ORACLE, expected, expected)
            or compare.first_fault(settings.build, source, expected, ways))


def recurrence(settings: Settings, fault: Fault, programs: list[Program]) -> Optional[Fault]:
    ways = [] if fault.way == ORACLE else [fault.way]
    found = find_fault(settings, *consult(settings, programs), ways)
    return found if found and found.kind == fault.kind else None


def isolate(settings: Settings, fault: Fault, programs: list[Program]) -> list[Program]:
    """Usually one program, but some faults need several in the file."""
    width = len(programs)
    while width > 1:
        width = (width + 1) // 2
        for group in [programs[at:at + width] for at in range(0, len(programs), width)]:
            others = [program for program in programs if program not in group]
            if others and recurrence(settings, fault, others):
                programs = others
    return programs


def reduce(settings: Settings, fault: Fault, programs: list[Program]) -> list[Program]:
    deadline = time.monotonic() + SHRINKING_SECONDS
    if fault.kind == compare.ENDLESS:  # every step that succeeds has to wait
        fault = fault._replace(way=fault.way._replace(patience=SHRINKING_PATIENCE))

    def fails(index: int, candidate: Program) -> bool:
        candidates = [*programs[:index], candidate, *programs[index + 1:]]
        return time.monotonic() < deadline and bool(recurrence(settings, fault, candidates))

    programs = list(programs)
    for index, program in enumerate(programs):
        programs[index] = shrink(program, partial(fails, index))
    return programs


def failures_directory(settings: Settings) -> Path:
    failures = settings.build / "fuzz-failures"
    failures.mkdir(exist_ok=True)
    return failures


def report(settings: Settings, fault: Fault, programs: list[Program]) -> str:
    size = sum(size_of(program.body) for program in programs)
    programs = reduce(settings, fault, programs)
    fault = recurrence(settings, fault, programs) or fault
    source = write(failures_directory(settings) / f"seed{programs[0].seed}.he", programs)
    commands = [compare.shell_line(settings.build, way, source)
                for way in dict.fromkeys((ORACLE, fault.way))]
    return "\n".join([
        f"FAIL seed {', '.join(str(program.seed) for program in programs)}: {fault.kind}",
        fault.detail,
        f"Shrunk from {size} terms to {sum(size_of(program.body) for program in programs)}:\n",
        source.read_text(), *commands, ""])


def regroup(programs: list[Program], expected: Outcome) -> list[list[Program]]:
    """Sets apart the program that stopped a batch."""
    last = max(0, expected.output.count(f"#{sources.PROGRAM}".encode()) - 1)
    return [[programs[last]], programs[:last] + programs[last + 1:]]


def affordable(settings: Settings, programs: list[Program]) -> list[list[Program]]:
    """The programs of a costly batch that are not costly alone, as new batches."""
    kept = [program for program in programs
            if not compare.is_too_costly(consult(settings, [program])[1])]
    return [kept] if len(kept) < len(programs) else [[program] for program in kept]


def check(settings: Settings, programs: list[Program], ways: list[Way]) -> Tally:
    tally, pending = Tally(), [programs]
    while pending and len(tally.failures) < settings.max_failures:
        programs = pending.pop()
        if not programs:
            continue
        source, expected = consult(settings, programs)
        if compare.is_too_costly(expected):
            batches = affordable(settings, programs) if len(programs) > 1 else []
            tally.skipped += len(programs) - sum(map(len, batches))
            pending += batches
        elif len(programs) > 1 and expected.status in compare.ERROR_STATUSES:
            pending += regroup(programs, expected)
        elif fault := find_fault(settings, source, expected, ways):
            culprits = isolate(settings, fault, programs)
            tally.failures.append(report(settings, fault, culprits))
            pending.append([program for program in programs if program not in culprits])
        else:
            tally.passed += len(programs)
    return tally


def levels_for(settings: Settings, random: Random) -> list[tuple[str, ...]]:
    """Without some of its passes, the optimiser shows the others shapes that they rarely see."""
    disabled = random.sample(settings.optional_passes, random.choice((1, 1, 2, 3, 5)))
    return [("-O0",), ("-O1",), ("-O2",), ("-O2", *(f"--disable-pass={name}" for name in disabled))]


def ways_for(settings: Settings, seed: int, javascript_odds: float) -> list[Way]:
    """Every engine at every level; but Node is slow, so it gets one level at most. At two levels,
    native code runs again with so few registers that most functions are short of them."""
    random = Random(seed)
    levels = levels_for(settings, random)
    chosen = random.choice(levels) if random.random() < javascript_odds else None
    cramped = random.sample(levels, 2) if NATIVE in settings.engines else []
    ways = []
    for options in levels:
        ways += [Way(engine, options) for engine in settings.engines
                 if engine != JAVASCRIPT or options == chosen]
        if options in cramped:
            ways.append(Way(NATIVE, options, registers=random.choice((4, 5, 6))))
    return ways


def has_threads(program: Program) -> bool:
    return any(term.name == "threads" for term in subterms(program.body))


def check_session(settings: Settings, program: Program) -> Tally:
    """It cannot share its processes with other programs, so it takes a sample of the ways: as a
    file at one level, and in the REPL at each level on one engine."""
    random = Random(program.seed)
    ways = ways_for(settings, program.seed, 0 if has_threads(program) else 0.5)
    level = random.choice(ways).options if ways else ()
    in_repl = {way.options: way._replace(is_repl=True) for way in random.sample(ways, len(ways))
               if way.engine != JAVASCRIPT}
    as_file = [way for way in ways if way.options == level]
    return check(settings, [program], [*as_file, *in_repl.values()])


def check_helium(settings: Settings, seeds: range) -> Tally:
    tally, plain, threaded = Tally(), list[Program](), list[Program]()
    for program in map(generate, seeds):
        if program.layout is not Layout.SESSION:
            (threaded if has_threads(program) else plain).append(program)
        elif len(tally.failures) < settings.max_failures:
            tally.add(check_session(settings, program))
    batches = [(plain[at:at + BATCH], 1) for at in range(0, len(plain), BATCH)] + [(threaded, 0)]
    for batch, javascript_odds in batches:
        if batch and len(tally.failures) < settings.max_failures:
            tally.add(check(settings, batch, ways_for(settings, batch[0].seed, javascript_odds)))
    return tally


def check_searching(settings: Settings, seeds: range) -> Tally:
    (seed,) = seeds
    language, program = searching.generate(seed)

    def write_to(directory: Path, node: searching.Node) -> Path:
        source = directory / f"seed{seed}{language.suffix}"
        source.write_text(language.program.format(node.text()))
        return source

    def fault_of(node: searching.Node, ways: list[Way]) -> Optional[Fault]:
        source = write_to(settings.scratch, node)
        return find_fault(settings, source, compare.ask_oracle(settings.build, source), ways)

    source = write_to(settings.scratch, program)
    expected = compare.ask_oracle(settings.build, source)
    if compare.is_too_costly(expected):
        return Tally(skipped=1)
    fault = find_fault(settings, source, expected, ways_for(settings, seed, 1))
    if not fault:
        return Tally(passed=1)
    way = fault.way
    program = searching.shrink(program, lambda node: bool(fault_of(node, [way])))
    source = write_to(failures_directory(settings), program)
    lines = [f"FAIL seed {seed}: {fault.kind}", fault.detail, source.read_text(),
             compare.shell_line(settings.build, way, source)]
    return Tally(failures=["\n".join(lines)])
