"""`--compile`: how fast large programs are compiled, and how soon a small one answers."""

from pathlib import Path

from . import compiler, process, synthetic
from .paths import CACHE, HVM, ROOT
from .progress import Progress, note
from .report import Report, Table, Target, duration, machine

SMALL, LARGE = 10_000, 100_000
STARTS_PER_RUN = 10


def bytecode_file(lines: int) -> Path:
    return CACHE / f"lines-{lines}.hbc"


def compile_time(lines: int, runs: int, timeout: float, progress: Progress) -> tuple[int, float]:
    """Gives the exact number of lines, and the best time. The reference machine checks the code."""
    main, exact = synthetic.write_program(CACHE / f"lines-{lines}", lines)
    bytecode = bytecode_file(lines)
    times = []
    for _ in range(runs):
        progress.step(f"{lines:,} lines")
        times.append(compiler.build(main, bytecode, timeout=timeout))
    expected = process.run([HVM, "run", "--engine=cek", str(main)], timeout).output
    process.check_answer(process.run([HVM, "run", str(bytecode)], timeout), expected)
    return exact, min(times)


def translation(command: process.Command, runs: int, timeout: float) -> tuple[Target, list[str]]:
    """Gives the verdict and any failure, which must not cost the report its other figures."""
    goal = f"{SMALL:,} lines translate to machine code in under 0.3 s"
    try:
        seconds = min(process.run(command, timeout).seconds for _ in range(runs))
    except process.Failure as error:
        failure = f"translating {SMALL:,} lines: {error}"
        note(failure)
        return Target(goal, process.cause(failure), False), [failure]
    return Target(goal, duration(seconds), seconds < 0.3), []


def hello_time(runs: int, timeout: float) -> float:
    command = [HVM, "run", str(ROOT / "examples/hello.he")]
    return min(process.check_answer(process.run(command, timeout), "Hello, world!").seconds
               for _ in range(runs * STARTS_PER_RUN))


def measure(runs: int, timeout: float) -> Report:
    with Progress("compiling", 2 * runs) as progress:
        sizes = [compile_time(lines, runs, timeout, progress) for lines in (SMALL, LARGE)]
    translate = [HVM, "dis", "--native=none", str(bytecode_file(SMALL))]
    translated, failures = translation(translate, runs, timeout)
    hello = hello_time(runs, timeout)
    (_, small), (_, large) = sizes
    growth = large / small
    rows = [[f"{lines:,}", duration(time), f"{lines / time:,.0f}"] for lines, time in sizes]
    return Report(
        notes=[f"Best of {runs} on {machine()}."],
        tables=[Table("Time of hvmc -O2", ["lines", "time", "lines a second"], rows, 0)],
        data={"seconds_by_lines": dict(sizes), "hello_seconds": hello},
        targets=[
            Target(f"{SMALL:,} lines compile in under 0.5 s", duration(small), small < 0.5),
            Target(f"{LARGE:,} lines take at most 13 times that", f"{growth:.1f}", growth <= 13),
            translated,
            Target("hello.he runs from source in under 10 ms", duration(hello), hello < 0.01),
        ],
        failures=failures,
    )
