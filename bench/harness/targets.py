"""The project's targets for speed and memory. Each is judged only if the run measured it."""

import math
from typing import Iterator, Optional

from .programs import load
from .report import Target, duration, megabytes, ratio
from .results import Results, Row, mean_time_ratio, time_ratio

SMALL_MEMORY = 10_000_000
MOST_GROWTH = 15  # at ten times the size


def whole_suite(results: Results, suite: str, who: str, peer: str) -> Optional[float]:
    measured = results.suites.get(suite, {})
    rows = [measured.get(program.name, {}) for program in load() if program.suite == suite]
    return mean_time_ratio(rows, who, peer)


def suite_mean(results: Results, suite: str, who: str, peer: str, limit: float) -> Iterator[Target]:
    value = whole_suite(results, suite, who, peer)
    if value is not None:
        goal = f"{who}: {suite} suite at most {limit} of {results.labels[peer]}'s time"
        yield Target(goal, ratio(value), value <= limit)


def one_program(results: Results, name: str, who: str, peer: str, limit: float) -> Iterator[Target]:
    value = time_ratio(results.rows().get(name, {}), who, peer)
    if value is not None:
        goal = f"{who}: {name} at most {limit} of {results.labels[peer]}'s time"
        yield Target(goal, ratio(value), value <= limit)


def every_program(goal: str, ratios: dict[str, float], limit: float) -> Iterator[Target]:
    """Names the programs over the limit, or else the nearest. Infinity stands for no result."""
    ranked = sorted(ratios, key=ratios.__getitem__, reverse=True)
    over = [f"{name} {ratio(ratios[name])}" for name in ranked if limit < ratios[name] < math.inf]
    if missing := list(ratios.values()).count(math.inf):
        over.append(f"{missing} without a result")
    if over:
        yield Target(goal, ", ".join(over), False)
    elif ranked:
        yield Target(goal, f"at worst {ranked[0]} {ratio(ratios[ranked[0]])}", True)


def against(rows: dict[str, Row], who: str, peer: str) -> dict[str, float]:
    """Each program's time as a ratio to the peer's, where both have one."""
    return {name: value for name, row in rows.items() if (value := time_ratio(row, who, peer))}


def memory(results: Results, who: str) -> Iterator[Target]:
    peaks = {name: (row[who].peak_bytes, row["koka"].peak_bytes)
             for name, row in results.rows().items() if who in row and "koka" in row}
    ratios = {name: ours / koka for name, (ours, koka) in peaks.items() if ours >= SMALL_MEMORY}
    goal = f"{who}: peak memory at most twice Koka's, or under 10 MB"
    if peaks and not ratios:
        yield Target(goal, f"at worst {megabytes(max(ours for ours, _ in peaks.values()))}", True)
    yield from every_program(goal, ratios, 2)


def from_source(results: Results, who: str) -> Iterator[Target]:
    times = [(row[who].from_source_seconds or 0, name)
             for name, row in results.rows().items() if who in row]
    if times:
        seconds, name = max(times)
        yield Target(f"{who}: source to result under 30 ms on small inputs",
                     f"at worst {name} {duration(seconds)}", seconds < 0.03)


def interpreter(results: Results) -> Iterator[Target]:
    yield from suite_mean(results, "community", "interp", "koka", 0.55)
    yield from one_program(results, "fibonacci_recursive", "interp", "lua", 0.4)
    yield from memory(results, "interp")


def native(results: Results) -> Iterator[Target]:
    community, reuse = (results.suites.get(name, {}) for name in ("community", "reuse-control"))
    yield from suite_mean(results, "community", "native", "effekt", 0.4)
    yield from suite_mean(results, "community", "native", "koka", 0.07)
    yield from every_program("native: no community program above 1.1 of Koka's time",
                             against(community, "native", "koka"), 1.1)
    for peer in (peer for peer in ("effekt", "ocaml") if peer in results.labels):
        yield from every_program(f"native: no community program slower than {results.labels[peer]}",
                                 against(community, "native", peer), 1)
    for name, limit in [("fibonacci_recursive", 0.35), ("nbody", 0.7), ("knight", 0.7)]:
        yield from one_program(results, name, "native", "koka", limit)
    for suite in ("thesis", "reuse-control"):
        yield from suite_mean(results, suite, "native", "koka", 1.0)
    yield from every_program("native: each reuse-control program at most 1.0 of Koka's time",
                             against(reuse, "native", "koka"), 1.0)
    yield from memory(results, "native")
    yield from from_source(results, "native")


def eff(results: Results) -> Iterator[Target]:
    value = whole_suite(results, "community", "eff", "koka")
    if value is not None:
        goal = "community suite in Eff, native: geometric mean at most 0.4 of Koka's time"
        yield Target(goal, ratio(value), value <= 0.4)


def judge(results: Results) -> list[Target]:
    return [*interpreter(results), *native(results), *eff(results)]
