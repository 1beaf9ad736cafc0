"""The tables of a comparison: each figure, with its ratio to the baseline's in brackets."""

from dataclasses import dataclass
from typing import Callable, Optional

from .report import Table, duration, megabytes, ratio
from .results import FLOOR_SECONDS, Measurement, Results, Row, mean


@dataclass(frozen=True)
class Quantity:
    title: str
    read: Callable[[Measurement], Optional[float]]
    show: Callable[[float], str]
    floor: float = 0

    def of(self, row: Row, who: str) -> Optional[float]:
        return self.read(row[who]) if who in row else None

    def relative(self, row: Row, who: str, baseline: str) -> Optional[float]:
        value, base = self.of(row, who), self.of(row, baseline)
        return max(value, self.floor) / max(base, self.floor) if value and base else None

    def cell(self, row: Row, who: str, baseline: str) -> str:
        value, relative = self.of(row, who), self.relative(row, who, baseline)
        if value is None:
            return "-"
        return self.show(value) + (f" ({ratio(relative)})" if relative and who != baseline else "")


QUANTITIES = [
    Quantity("Time", lambda m: m.seconds, duration, FLOOR_SECONDS),
    Quantity("Peak memory", lambda m: m.peak_bytes, megabytes),
    Quantity("Compile time", lambda m: m.compile_seconds, duration),
]


def table(results: Results, quantity: Quantity) -> Table:
    baseline, rows = results.baseline, results.rows().values()
    names = [who for who in results.labels if any(quantity.of(row, who) for row in rows)]
    lines = []
    for suite, programs in results.suites.items():
        for program, row in programs.items():
            lines.append([program, *(quantity.cell(row, who, baseline) for who in names)])
        means = [mean(quantity.relative(row, who, baseline) for row in programs.values())
                 for who in names]
        lines.append([f"**{suite} mean**", *(f"({ratio(m)})" if m else "-" for m in means)])
    return Table(f"{quantity.title} (ratio to {results.labels[baseline]})",
                 ["program", *(results.labels[who] for who in names)], lines)


def tables(results: Results) -> list[Table]:
    return [table(results, quantity) for quantity in QUANTITIES]
