#!/usr/bin/env python3
"""Checks that every engine at every level agrees with `cek` at -O0 on random programs.

The engine `js` is the JavaScript target under Node, at -O0 and -O2.

Program number N of a run has the seed SEED + N, and depends on nothing else. Starting a process
costs more than a program does, so a batch of them shares one file and one run. A program that
stops with an error runs alone, so that the others run to their end and are checked for leaks. One
that is too costly for the oracle is skipped, and counted as such. A failure is shrunk and saved.
"""

import argparse
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from random import Random
from typing import NamedTuple, Optional

import compare
import helium
import searching
from compare import JAVASCRIPT, ORACLE, Fault, Outcome, Way
from generate import generate
from shrink import shrink
from terms import Program, size_of

SHRINKING_SECONDS = 120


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
    path.write_text(helium.file_text([helium.program_text(program) for program in programs]))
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
    last = max(0, expected.output.count(helium.MARK.encode()) - 1)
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


def ways_for(settings: Settings, seed: int) -> list[Way]:
    disabled = Random(seed).choice(settings.optional_passes)
    levels = [("-O0",), ("-O1",), ("-O2",), ("-O2", f"--disable-pass={disabled}")]
    return [Way(engine, options) for options in levels for engine in settings.engines
            if engine != JAVASCRIPT or options in [("-O0",), ("-O2",)]]


def check_batch(settings: Settings, seeds: range) -> Tally:
    return check(settings, [generate(seed) for seed in seeds], ways_for(settings, seeds.start))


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
    fault = find_fault(settings, source, expected, ways_for(settings, seed))
    if not fault:
        return Tally(passed=1)
    way = fault.way
    program = searching.shrink(program, lambda node: bool(fault_of(node, [way])))
    source = write_to(failures_directory(settings), program)
    lines = [f"FAIL seed {seed}: {fault.kind}", fault.detail, source.read_text(),
             compare.shell_line(settings.build, way, source)]
    return Tally(failures=["\n".join(lines)])


def lines_of(*command: object) -> list[list[str]]:
    output = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    return [line.split() for line in output.stdout.splitlines()]


def configure(arguments: argparse.Namespace, scratch: Path) -> Settings:
    hvm = arguments.build / "hvm"
    engines = arguments.engines or [
        *(row[0] for row in lines_of(hvm, "engines") if row[0] != ORACLE.engine), JAVASCRIPT]
    if JAVASCRIPT in engines and not shutil.which("node"):
        sys.exit("The engine js needs `node` on PATH. Install it, or choose others with --engines.")
    passes = [row[0] for row in lines_of(arguments.build / "hvmc", "--list-passes")
              if row[1] != "-O0"]
    return Settings(arguments.build, engines, passes, scratch, arguments.max_failures)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--build", type=Path, default=Path(__file__).parents[2] / "build", metavar="DIR",
        help="where hvm and hvmc are; failures are saved there too")
    add("--seed", type=int, default=Random().randrange(10 ** 9), help="default: a random one")
    add("--count", type=int, default=5000, help="programs to run (default: %(default)s)")
    add("--seconds", type=float, default=math.inf, help="stop early after so long")
    add("--batch", type=int, default=25, help="programs in a file (default: %(default)s)")
    add("--jobs", type=int, default=os.cpu_count(), help="default: one for each core")
    add("--engines", type=lambda names: names.split(","), metavar="NAME,...",
        help="default: all but the oracle")
    add("--max-failures", type=int, default=3, metavar="N",
        help="stop after so many (default: %(default)s)")
    add("--searching", action="store_true", help="test Eff and algeff instead, one program a file")
    add("--print", action="store_true", help="print the program with that seed, and run nothing")
    return parser.parse_args()


def run_all(settings: Settings, arguments: argparse.Namespace) -> Tally:
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    check_some = check_searching if arguments.searching else check_batch
    if arguments.searching:
        arguments.batch = 1
    batches = [seeds[at:at + arguments.batch] for at in range(0, len(seeds), arguments.batch)]
    print(f"{len(seeds)} programs from seed {seeds.start}, {arguments.batch} to a file, on "
          f"{', '.join(settings.engines)}", flush=True)
    total, deadline = Tally(), time.monotonic() + arguments.seconds
    with Pool(arguments.jobs) as pool:
        for tally in pool.imap(partial(check_some, settings), batches):
            total.add(tally)
            for failure in tally.failures:
                print(failure, flush=True)
            if len(total.failures) >= arguments.max_failures or time.monotonic() > deadline:
                break
            if sys.stderr.isatty():
                print(f"{total.passed} of {len(seeds)}", end="\r", file=sys.stderr, flush=True)
    return total


def main() -> int:
    arguments = parse_arguments()
    arguments.build = arguments.build.resolve()
    if arguments.print and arguments.searching:
        language, program = searching.generate(arguments.seed)
        print(language.program.format(program.text()), end="")
        return 0
    if arguments.print:
        print(helium.file_text([helium.program_text(generate(arguments.seed))]), end="")
        return 0
    with tempfile.TemporaryDirectory() as scratch:
        total = run_all(configure(arguments, Path(scratch)), arguments)
    if total.skipped:
        print(f"{total.skipped} skipped as too costly for the oracle")
    print(f"{total.passed} passed, {len(total.failures)} failed")
    return 1 if total.failures else 0


if __name__ == "__main__":
    sys.exit(main())
