"""What a measurement hands back, and how that is laid out as text or Markdown."""

import os
import platform
import re
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1  # the columns after these hold figures, and go to the right

    def padded(self) -> list[list[str]]:
        lines = [self.header, *self.rows]
        widths = [max(3, *map(len, column)) for column in zip(*lines)]
        return [
            [cell.ljust(width) if i < self.text_columns else cell.rjust(width)
             for i, (cell, width) in enumerate(zip(line, widths))]
            for line in lines
        ]

    def text(self) -> str:
        header, *rows = self.padded()
        lines = [header, ["-" * len(cell) for cell in header], *rows]
        return "\n".join([self.title, "", *("  ".join(line).rstrip() for line in lines)])

    def markdown(self) -> str:
        header, *rows = self.padded()
        rule = ["-" * (len(cell) - 1) + ("-" if i < self.text_columns else ":")
                for i, cell in enumerate(header)]
        lines = ["| " + " | ".join(line) + " |" for line in [header, rule, *rows]]
        return "\n".join([f"### {self.title}", "", *lines])


@dataclass(frozen=True)
class Target:
    goal: str
    measured: str
    met: bool


@dataclass
class Report:
    notes: list[str]
    tables: list[Table]
    data: object  # the raw figures, for JSON
    targets: list[Target] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    chart: str = ""  # SVG

    def render(self, markdown: bool) -> str:
        tables = list(self.tables)
        if self.targets:
            rows = [[t.goal, t.measured, "met" if t.met else "MISSED"] for t in self.targets]
            tables.append(Table("Targets", ["target", "measured", "verdict"], rows, 3))
        parts = ["\n".join(self.notes)]
        parts += [table.markdown() if markdown else table.text() for table in tables]
        parts += [f"Failed: {failure.splitlines()[0]}" for failure in self.failures]
        return "\n\n".join(parts)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds:.2f} s"


def ratio(value: float) -> str:
    return f"{value:.{4 if value < 0.01 else 3 if value < 0.1 else 2}f}"


def megabytes(size: float) -> str:
    return f"{size / 1e6:.1f} MB"


def machine() -> str:
    model = re.search(r"^model name\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores"


def replace_section(page: str, name: str, text: str) -> str:
    """Puts `text` between the comments `<!-- NAME -->` and `<!-- /NAME -->`."""
    opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
    before, after = page[:page.index(opening)], page[page.index(closing):]
    return f"{before}{opening}\n\n{text}\n\n{after}"
