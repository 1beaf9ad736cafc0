"""The programs, their sizes and their answers."""

import re
from dataclasses import dataclass

from .paths import SOURCES

SUITES = ["community", "thesis", "reuse-control", "everyday"]


@dataclass(frozen=True)
class Case:
    size: int
    answer: int


@dataclass(frozen=True)
class Program:
    suite: str
    name: str
    medium: Case
    large: Case

    @property
    def small(self) -> Case:
        """The case that the source carries for the program tests."""
        text = (SOURCES / f"helium/{self.name}.he").read_text()
        size, answer = re.findall(r"^// (?:args|expect): (\d+)$", text, re.MULTILINE)
        return Case(int(size), int(answer))

    def case(self, size: str) -> Case:
        return {"small": self.small, "medium": self.medium, "large": self.large}[size]


def load() -> list[Program]:
    lines = (SOURCES / "programs.txt").read_text().splitlines()
    rows = [line.split() for line in lines if line and not line.startswith("#")]
    return [Program(suite, name, Case(int(m), int(m_answer)), Case(int(n), int(n_answer)))
            for suite, name, m, m_answer, n, n_answer in rows]
