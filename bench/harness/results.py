"""Measurements, and the arithmetic on them."""

from dataclasses import dataclass, field
from statistics import geometric_mean
from typing import Iterable, Optional

from .process import Run

FLOOR_SECONDS = 0.02  # so that one deleted loop cannot decide a mean


@dataclass
class Measurement:
    times: list[float] = field(default_factory=list)
    peak_bytes: int = 0
    compile_seconds: Optional[float] = None
    from_source_seconds: Optional[float] = None  # on the small input, for HVM's engines

    @property
    def seconds(self) -> float:
        return min(self.times)

    def record(self, run: Run) -> None:
        self.times.append(run.seconds)
        self.peak_bytes = max(self.peak_bytes, run.peak_bytes)


Row = dict[str, Measurement]  # by contestant


@dataclass
class Results:
    labels: dict[str, str]  # of the contestants, in order
    suites: dict[str, dict[str, Row]]  # by suite, then by program

    def rows(self) -> dict[str, Row]:
        return {name: row for suite in self.suites.values() for name, row in suite.items()}

    def entrants(self, suite: str) -> list[str]:
        return [name for name in self.labels if any(name in r for r in self.suites[suite].values())]

    @property
    def baseline(self) -> str:
        return "koka" if "koka" in self.labels else next(iter(self.labels))


def floored_ratio(seconds: float, baseline: float) -> float:
    return max(seconds, FLOOR_SECONDS) / max(baseline, FLOOR_SECONDS)


def time_ratio(row: Row, who: str, baseline: str) -> Optional[float]:
    if who not in row or baseline not in row:
        return None
    return floored_ratio(row[who].seconds, row[baseline].seconds)


def mean(ratios: Iterable[Optional[float]]) -> Optional[float]:
    """Nothing if any ratio is missing: leaving a program out could flatter a contestant."""
    given = list(ratios)
    known = [value for value in given if value is not None]
    return geometric_mean(known) if known and len(known) == len(given) else None


def mean_time_ratio(rows: Iterable[Row], who: str, baseline: str) -> Optional[float]:
    return mean(time_ratio(row, who, baseline) for row in rows)
