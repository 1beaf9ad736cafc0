"""`--passes`: how much slower the programs run when one optional pass is switched off."""

from dataclasses import dataclass, field
from pathlib import Path

from . import process
from .contestants import Engine
from .paths import HVMC
from .programs import Program
from .progress import Progress, note
from .report import Report, Table, machine, ratio
from .results import floored_ratio, mean

MOST_AFFECTED = 3


@dataclass
class Variant:
    """One bytecode file. Passes that make no difference to a program share one, and its times."""
    command: process.Command
    times: list[float] = field(default_factory=list)
    timed_out: bool = False


def optional_passes() -> list[str]:
    """Those that -O0 runs are needed for correctness."""
    rows = [line.split() for line in process.run([HVMC, "--list-passes"]).output.splitlines()]
    return [name for name, level, *_ in rows if level != "-O0"]


def build_variants(engine: str, program: Program, passes: list[str]) -> dict[str, Variant]:
    """By disabled pass, with "" for none. Stripped, the files do not record their options."""
    by_code: dict[bytes, Variant] = {}
    variants = {}
    for name in ["", *passes]:
        options = ["--strip", f"--disable-pass={name}"] if name else ["--strip"]
        command, _ = Engine(engine, options).build(program.name)
        variants[name] = by_code.setdefault(Path(command[-1]).read_bytes(), Variant(command))
    return variants


def time_variants(variants: dict[str, Variant], program: Program,
                  size: str, runs: int, timeout: float) -> None:
    case = program.case(size)
    distinct = list({id(variant): variant for variant in variants.values()}.values())
    for variant in distinct * runs:
        if variant.timed_out:
            continue
        try:
            result = process.run([*variant.command, str(case.size)], timeout)
            variant.times.append(process.check_answer(result, case.answer).seconds)
        except process.Timeout:
            if variant is variants[""]:
                raise
            variant.times.append(timeout)
            variant.timed_out = True


def summary(name: str, measured: dict[str, dict[str, Variant]]) -> tuple[float, list[str]]:
    ratios = {program: floored_ratio(min(variants[name].times), min(variants[""].times))
              for program, variants in measured.items()}
    bound = {program: ">" if measured[program][name].timed_out else "" for program in ratios}
    changed = [p for p, variants in measured.items() if variants[name] is not variants[""]]
    worst = sorted(changed, key=ratios.__getitem__, reverse=True)[:MOST_AFFECTED]
    overall = mean(ratios.values()) or 1
    return overall, [name, ", ".join(f"{p} {bound[p]}{ratio(ratios[p])}" for p in worst),
                     str(len(changed)), max(bound.values()) + ratio(overall)]


def measure(programs: list[Program], engine: str, size: str, runs: int, timeout: float) -> Report:
    passes = optional_passes()
    measured, failures = {}, []
    with Progress("switching passes off for", len(programs)) as progress:
        for program in programs:
            progress.step(program.name)
            try:
                variants = build_variants(engine, program, passes)
                time_variants(variants, program, size, runs, timeout)
                measured[program.name] = variants
            except process.Failure as failure:
                failures.append(f"{program.name}: {failure}")
                note(f"Failed: {failures[-1]}")
    if not measured:
        raise process.Failure("nothing was measured")
    rows = [row for _, row in sorted((summary(name, measured) for name in passes), reverse=True)]
    header = ["pass", "most slowed", "programs changed", "geometric mean"]
    return Report(
        notes=[f"Best of {runs} with {size} inputs on {machine()}, on the {engine} engine.",
               f"The mean is over {len(measured)} programs; > marks a stop after {timeout:g} s."],
        tables=[Table("Time without a pass (ratio to -O2)", header, rows, 2)],
        data={program: {name or "-O2": {"times": v.times, "timed_out": v.timed_out}
                        for name, v in variants.items()} for program, variants in measured.items()},
        failures=failures,
    )
