#!/usr/bin/env python3
"""Checks that every engine at every level agrees with `cek` at -O0 on random programs.

Program number N of a run has the seed SEED + N, and depends on nothing else. Starting a process
costs more than a program does, so a batch of them shares one file and one run. A program counts
as passed only if it ran: those behind one that stops with an error are run again without it. One
that is too costly for the oracle is skipped, and counted as such. A failure is shrunk and saved.
"""

import argparse
import os
import shlex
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
from compare import ORACLE, Fault, Options, Outcome
from generate import generate
from shrink import shrink
from terms import Program, size_of

SHRINKING_SECONDS = 60


class Settings(NamedTuple):
    hvm: Path
    engines: list[str]
    optional_passes: list[str]
    scratch: Path
    failures: Path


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


def trial(settings: Settings, programs: list[Program],
          ways: list[Options]) -> tuple[Outcome, Optional[Fault]]:
    source = write(settings.scratch / f"batch{os.getpid()}.he", programs)
    expected = compare.run(settings.hvm, ORACLE, source)
    if compare.is_too_costly(expected):
        return expected, None
    return expected, compare.first_fault(settings.hvm, source, expected, ways)


def reduce(settings: Settings, programs: list[Program], fault: Fault) -> list[Program]:
    """Some faults need several programs in the file, so the whole batch is shrunk."""
    deadline = time.monotonic() + SHRINKING_SECONDS

    def fails(candidates: list[Program]) -> bool:
        if time.monotonic() > deadline:
            return False
        found = trial(settings, candidates, [fault.options])[1]
        return found is not None and found.kind == fault.kind

    for program in programs:
        others = [other for other in programs if other is not program]
        if others and fails(others):
            programs = others
    for index in range(len(programs)):
        before, after = programs[:index], programs[index + 1:]
        smaller = shrink(programs[index], lambda program: fails([*before, program, *after]))
        programs = [*before, smaller, *after]
    return programs


def report(settings: Settings, programs: list[Program], fault: Fault) -> str:
    size = sum(size_of(program.body) for program in programs)
    programs = reduce(settings, programs, fault)
    fault = trial(settings, programs, [fault.options])[1] or fault
    settings.failures.mkdir(parents=True, exist_ok=True)
    source = write(settings.failures / f"seed{programs[0].seed}.he", programs)
    commands = [shlex.join(compare.command(settings.hvm, options, source))
                for options in dict.fromkeys((ORACLE, fault.options))]
    return "\n".join([
        f"FAIL seed {', '.join(str(program.seed) for program in programs)}: {fault.kind}",
        fault.detail,
        f"Shrunk from {size} terms to {sum(size_of(program.body) for program in programs)}:\n",
        source.read_text(), *commands, ""])


def check(settings: Settings, programs: list[Program], ways: list[Options]) -> Tally:
    if not programs:
        return Tally()
    expected, fault = trial(settings, programs, ways)
    is_costly = compare.is_too_costly(expected)
    if not fault and not is_costly:
        started = max(1, expected.output.count(helium.MARK.encode()))
        tally = check(settings, programs[started:], ways)
        tally.passed += started
        return tally
    if len(programs) == 1:
        return Tally(failures=[report(settings, programs, fault)]) if fault else Tally(skipped=1)
    tally = Tally()
    for program in programs:
        tally.add(check(settings, [program], ways))
    if fault and not tally.failures:
        tally.passed -= 1
        tally.failures.append(report(settings, programs, fault))
    return tally


def check_batch(settings: Settings, seeds: range) -> Tally:
    disabled = Random(seeds.start).choice(settings.optional_passes)
    levels = [("-O0",), ("-O1",), ("-O2",), ("-O2", f"--disable-pass={disabled}")]
    ways = [(f"--engine={engine}", *level) for engine in settings.engines for level in levels]
    return check(settings, [generate(seed) for seed in seeds], ways)


def lines_of(*command: object) -> list[list[str]]:
    output = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    return [line.split() for line in output.stdout.splitlines()]


def configure(arguments: argparse.Namespace, scratch: Path) -> Settings:
    hvm = arguments.build / "hvm"
    engines = arguments.engines or [row[0] for row in lines_of(hvm, "engines") if row[0] != "cek"]
    passes = [row[0] for row in lines_of(arguments.build / "hvmc", "--list-passes")
              if row[1] != "-O0"]
    return Settings(hvm, engines, passes, scratch, arguments.build / "fuzz-failures")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--build", type=Path, default=Path(__file__).parents[2] / "build", metavar="DIR",
        help="where hvm and hvmc are; failures are saved there too")
    add("--seed", type=int, default=Random().randrange(10 ** 9), help="default: a random one")
    add("--count", type=int, default=5000, help="programs to run (default: %(default)s)")
    add("--batch", type=int, default=10, help="programs in a file (default: %(default)s)")
    add("--jobs", type=int, default=os.cpu_count(), help="default: one for each core")
    add("--engines", type=lambda names: names.split(","), metavar="NAME,...",
        help="default: all but the oracle")
    add("--max-failures", type=int, default=3, metavar="N",
        help="stop after so many (default: %(default)s)")
    add("--print", action="store_true", help="print the program with that seed, and run nothing")
    return parser.parse_args()


def run_all(settings: Settings, arguments: argparse.Namespace) -> Tally:
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    batches = [seeds[at:at + arguments.batch] for at in range(0, len(seeds), arguments.batch)]
    print(f"{len(seeds)} programs from seed {seeds.start}, {arguments.batch} to a file, on "
          f"{' and '.join(settings.engines)}", flush=True)
    total = Tally()
    with Pool(arguments.jobs) as pool:
        for tally in pool.imap(partial(check_batch, settings), batches):
            total.add(tally)
            for failure in tally.failures:
                print(failure, flush=True)
            if len(total.failures) >= arguments.max_failures:
                break
            if sys.stderr.isatty():
                print(f"{total.passed} of {len(seeds)}", end="\r", file=sys.stderr, flush=True)
    return total


def main() -> int:
    arguments = parse_arguments()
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
