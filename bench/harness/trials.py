"""Runs of programs that read their size from standard input. One that fails stops no other."""

from dataclasses import dataclass, field, replace
from typing import Callable, Optional

from . import process
from .comparison import in_rounds
from .progress import Progress, note
from .report import duration, machine, megabytes
from .results import Measurement


@dataclass(frozen=True)
class Method:
    runs: int
    timeout: float
    counts_cpu_time: bool = False  # which other work on the machine disturbs less

    def __str__(self) -> str:
        return f"Best of {self.runs}{' in CPU time' * self.counts_cpu_time} on {machine()}"

    def run(self, command: process.Command, size: int) -> process.Run:
        result = process.run_with_memory(command, self.timeout, f"{size}\n")
        return replace(result, seconds=result.cpu_seconds) if self.counts_cpu_time else result


@dataclass
class Trial:
    label: str
    size: int
    answer: Optional[str] = None  # if it is not known, the first run gives it
    command: process.Command = field(default_factory=list)
    measurement: Measurement = field(default_factory=Measurement)
    failure: str = ""

    def fail(self, failure: process.Failure) -> None:
        self.failure = f"{self.label}: {failure}"
        note(self.failure)

    def build(self, make: Callable[[], process.Command]) -> None:
        try:
            self.command = make()
        except process.Failure as failure:
            self.fail(failure)

    def run(self, method: Method) -> None:
        if self.failure:
            return
        try:
            result = method.run(self.command, self.size)
            if self.answer is None:
                self.answer = result.output
            self.measurement.record(process.check_answer(result, self.answer))
        except process.Failure as failure:
            self.fail(failure)

    @property
    def time(self) -> str:
        return process.cause(self.failure) if self.failure else duration(self.measurement.seconds)

    @property
    def memory(self) -> str:
        return "-" if self.failure else megabytes(self.measurement.peak_bytes)


def run_all(trials: list[Trial], method: Method) -> None:
    with Progress("running", method.runs * len(trials)) as progress:
        for trial in in_rounds(trials, method.runs):
            progress.step(trial.label)
            trial.run(method)
