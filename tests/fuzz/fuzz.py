#!/usr/bin/env python3
"""Checks that every engine at every level agrees with `cek` at -O0 on random programs.

The engine `js` is the JavaScript target under Node. Some programs are also cut into commands, which
the REPL must run as the oracle runs the file. Every run verifies the IR, and every run of a file
that ends well must leave nothing allocated. A failure is shrunk and saved.

Program number N of a run has the seed SEED + N, and depends on nothing else.
"""

import argparse
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from random import Random

import reach
import searching
import sources
from compare import JAVASCRIPT, ORACLE
from generate import generate
from trials import Settings, Tally, check_helium, check_searching

SHARE = 100  # Helium programs that a job takes at a time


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
    add("--jobs", type=int, default=os.cpu_count(), help="default: one for each core")
    add("--engines", type=lambda names: names.split(","), metavar="NAME,...",
        help="default: all but the oracle")
    add("--max-failures", type=int, default=3, metavar="N",
        help="stop after so many (default: %(default)s)")
    add("--searching", action="store_true", help="test Eff and algeff instead, one program a file")
    add("--coverage", action="store_true",
        help="test all three languages, and list the lines of passes/ and vm/native/ that were not "
             f"reached; fails below {reach.LEAST_PERCENT}%%")
    add("--print", action="store_true", help="print the program with that seed, and run nothing")
    return parser.parse_args()


def run_all(settings: Settings, arguments: argparse.Namespace, count: int,
            is_searching: bool) -> Tally:
    seeds = range(arguments.seed, arguments.seed + count)
    check_some, width = (check_searching, 1) if is_searching else (check_helium, SHARE)
    shares = [seeds[at:at + width] for at in range(0, len(seeds), width)]
    print(f"{len(seeds)} programs from seed {seeds.start}, on {', '.join(settings.engines)}",
          flush=True)
    total, deadline = Tally(), time.monotonic() + arguments.seconds
    with Pool(arguments.jobs) as pool:
        for tally in pool.imap(partial(check_some, settings), shares):
            total.add(tally)
            for failure in tally.failures:
                print(failure, flush=True)
            if len(total.failures) >= arguments.max_failures or time.monotonic() > deadline:
                break
            if sys.stderr.isatty():
                print(f"{total.passed} of {len(seeds)}", end="\r", file=sys.stderr, flush=True)
    return total


def source_of(seed: int, is_searching: bool) -> str:
    if not is_searching:
        return sources.file_text([generate(seed)])
    language, program = searching.generate(seed)
    return language.program.format(program.text())


def main() -> int:
    arguments = parse_arguments()
    arguments.build = arguments.build.resolve()
    if arguments.print:
        print(source_of(arguments.seed, arguments.searching), end="")
        return 0
    if arguments.coverage and not reach.is_instrumented(arguments.build):
        sys.exit("--coverage needs a build with -Db_coverage=true.")
    # After an early stop, a worker's child may still be writing there.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        settings = configure(arguments, Path(scratch))
        if arguments.coverage:
            reach.forget(arguments.build)
        total = run_all(settings, arguments, arguments.count, arguments.searching)
        if arguments.coverage and not arguments.searching:
            total.add(run_all(settings, arguments, arguments.count // 10, is_searching=True))
    if total.skipped:
        print(f"{total.skipped} skipped as too costly for the oracle")
    print(f"{total.passed} passed, {len(total.failures)} failed")
    reaches_enough = not arguments.coverage or reach.report(arguments.build)
    return 0 if reaches_enough and not total.failures else 1


if __name__ == "__main__":
    sys.exit(main())
