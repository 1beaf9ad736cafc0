"""Measures which lines of the optimiser and the native engine the generated programs reach.

It needs a build with -Db_coverage=true, and gcovr. The REPL's processes end without writing their
counts, so lines that only a session reaches show as missed.
"""

import json
import subprocess
from itertools import groupby
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ("passes/", "vm/native/", "vm/segments.c")
PRINTERS = ("passes/explain.c", "passes/survivors.c", "vm/native/lir/printer.c",
            "vm/native/x64/listing.c")
LEAST_PERCENT = 95

Lines = dict[int, bool]  # whether each line of code was reached


def is_instrumented(build: Path) -> bool:
    return any(build.rglob("*.gcno"))


def forget(build: Path) -> None:
    for counts in build.rglob("*.gcda"):
        counts.unlink()


def measure(build: Path) -> dict[str, Lines]:
    # A fork or a long jump can leave a branch with a negative count, which is a parse error.
    command = ["gcovr", "--json", "--gcov-ignore-parse-errors",
               *(f"--filter={folder}" for folder in FOLDERS), str(build)]
    counts = json.loads(subprocess.check_output(command, cwd=ROOT))
    return {file["file"]: {line["line_number"]: line["count"] > 0 for line in file["lines"]
                           if not line.get("gcovr/noncode") and not line.get("gcovr/excluded")}
            for file in counts["files"] if file["file"] not in PRINTERS}


def missed_ranges(lines: Lines) -> list[str]:
    runs = [list(run) for is_reached, run in groupby(sorted(lines), lines.get) if not is_reached]
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def report(build: Path) -> bool:
    """Prints the lines that were missed, and returns whether they are few enough."""
    files, is_enough = measure(build), True
    for name, lines in sorted(files.items()):
        if ranges := missed_ranges(lines):
            print(f"{name}: {' '.join(ranges)}")
    for folder in FOLDERS:
        marks = [is_reached for name, lines in files.items() if name.startswith(folder)
                 for is_reached in lines.values()]
        percent = 100 * sum(marks) / len(marks)
        print(f"{folder} {sum(marks)} of {len(marks)} lines reached, {percent:.1f}%")
        is_enough &= percent >= LEAST_PERCENT
    return is_enough
