"""Draws the time ratios as an SVG dot plot: a row a program, on a logarithmic axis."""

import math
from html import escape
from typing import Optional

from .report import ratio
from .results import Results, mean_time_ratio, time_ratio

WIDTH, MARGIN, ROW = 900, 24, 21
LEFT, COLUMN = 200, 62  # where the plot starts, and the width of a column of figures
INK, FAINT, GRID, BAND = "#1f2328", "#656d76", "#dde1e6", "#f0f3f6"
COLOURS = {"native": "#0b4fc4", "interp": "#3fb0e8", "eff": "#00875f",
           "effekt": "#c2458f", "ocaml": "#e69f00"}
TICKS = [digit * 10.0 ** power for power in range(-4, 5) for digit in (1, 3)]

Ratios = dict[str, Optional[float]]


def text(x: float, y: float, words: str, style: str = "", fill: str = INK) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" fill="{fill}" {style}>{escape(words)}</text>'


def marker(who: str, x: float, y: float) -> str:
    """Shapes differ too, for readers who cannot tell the colours apart."""
    paint = f'fill="{COLOURS.get(who, FAINT)}" stroke="#fff"'
    outline = {"effekt": "m0 -6.5l6.5 6.5l-6.5 6.5l-6.5 -6.5z", "ocaml": "m0 -6l6 11h-12z",
               "eff": "m-5 -5h10v10h-10z"}
    if who in outline:
        return f'<path d="M{x:.1f} {y:.1f}{outline[who]}" {paint}/>'
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5.5" {paint}/>'


class Chart:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.names = [who for who in results.labels if who not in (results.baseline, "lua")]
        values = [time_ratio(row, who, results.baseline) or 1
                  for row in results.rows().values() for who in self.names]
        self.low, self.high = min([0.3, *values]) / 1.3, max([3, *values]) * 1.3
        self.right = WIDTH - MARGIN - COLUMN * len(self.names) - 12
        self.back: list[str] = []
        self.front: list[str] = []
        self.y = 112

    def x(self, value: float) -> float:
        share = math.log(value / self.low) / math.log(self.high / self.low)
        return LEFT + share * (self.right - LEFT)

    def column(self, who: str) -> float:
        return self.right + 6 + COLUMN * (self.names.index(who) + 1)

    def heading(self) -> None:
        title = f"Run time as a ratio to {self.results.labels[self.results.baseline]}'s"
        subtitle = "Further left is faster. Times under 20 ms count as 20 ms; means are geometric."
        self.front += [text(MARGIN, 36, title, 'font-size="19" font-weight="bold"'),
                       text(MARGIN, 57, subtitle, fill=FAINT)]
        for i, who in enumerate(self.names):
            self.front += [marker(who, MARGIN + 6 + 125 * i, 79),
                           text(MARGIN + 18 + 125 * i, 83, self.results.labels[who]),
                           text(self.column(who), 104, self.results.labels[who].split()[-1],
                                'text-anchor="end" font-weight="bold"', COLOURS.get(who, FAINT))]

    def row(self, label: str, ratios: Ratios, is_mean: bool = False) -> None:
        middle, weight = self.y + ROW / 2, 'font-weight="bold"' if is_mean else ""
        if is_mean:
            self.back.append(f'<rect x="{MARGIN - 6}" y="{self.y}" height="{ROW}" rx="4" '
                             f'width="{WIDTH - 2 * MARGIN + 12}" fill="{BAND}"/>')
        else:
            self.back.append(f'<path d="M{LEFT} {middle}H{self.right}" stroke="{BAND}"/>')
        self.front.append(text(MARGIN + (0 if is_mean else 12), middle + 4, label, weight))
        for who, value in reversed(ratios.items()):
            if value is not None:
                self.front += [marker(who, self.x(value), middle), text(
                    self.column(who), middle + 4, ratio(value), f'text-anchor="end" {weight}')]
        self.y += ROW

    def axis(self, top: float) -> None:
        for tick in (tick for tick in TICKS if self.low <= tick <= self.high):
            x, colour = self.x(tick), INK if tick == 1 else GRID
            self.back.append(f'<path d="M{x:.1f} {top}V{self.y}" stroke="{colour}"/>')
            self.back += [text(x, y, f"{tick:g}", 'text-anchor="middle"', FAINT)
                          for y in (top - 8, self.y + 16)]

    def draw(self) -> str:
        baseline, top = self.results.baseline, self.y
        self.heading()
        for suite, programs in self.results.suites.items():
            means = {who: mean_time_ratio(programs.values(), who, baseline) for who in self.names}
            self.row(f"{suite} mean", means, is_mean=True)
            for name, row in programs.items():
                self.row(name, {who: time_ratio(row, who, baseline) for who in self.names})
            self.y += 8
        self.axis(top)
        height = self.y + 32
        return "\n".join([
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
            f'width="{WIDTH}" height="{height}" font-size="12.5" '
            'font-family="Helvetica, Arial, sans-serif">',
            '<rect width="100%" height="100%" rx="8" fill="#fff"/>',
            *self.back, *self.front, "</svg>\n",
        ])
