"""Runs a command, and measures its time and memory."""

import os
import resource
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

Command = list[str]


class Failure(Exception):
    """A command did not do what it should."""


class Timeout(Failure):
    """A command was stopped for taking too long."""


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float
    peak_bytes: int = 0


def lift_stack_limit() -> None:
    """Some peers recurse on the C stack, and they inherit this limit."""
    _, hard = resource.getrlimit(resource.RLIMIT_STACK)
    wanted = 1 << 30
    soft = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    resource.setrlimit(resource.RLIMIT_STACK, (soft, hard))


def run(command: Command, timeout: Optional[float] = None, cwd: Optional[Path] = None) -> Run:
    """Times the whole process. It gets a group of its own, so that stopping it stops it all."""
    if shutil.which(command[0]) is None:
        raise Failure(f"cannot find the command {command[0]}")
    with tempfile.TemporaryFile("w+", errors="replace") as errors:
        start = time.perf_counter()
        with subprocess.Popen(
            command, cwd=cwd, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors,
            text=True, errors="replace", start_new_session=True,
        ) as process:
            output = read_output(process, timeout)
        seconds = time.perf_counter() - start
        if process.returncode != 0:
            errors.seek(0)
            said = (errors.read() + output).strip()[:2000]
            raise Failure(f"status {process.returncode} from {shlex.join(command)}\n{said}".strip())
    return Run(output.strip(), seconds)


def read_output(process: "subprocess.Popen[str]", timeout: Optional[float]) -> str:
    """Keeps time with an alarm: `Popen.wait` would poll, and add its sleeps to the measurement."""
    def expire(*_: object) -> None:
        raise Timeout(f"no result within {timeout:g} s")

    signal.signal(signal.SIGALRM, expire)
    signal.setitimer(signal.ITIMER_REAL, timeout or 0)
    try:
        assert process.stdout is not None
        output = process.stdout.read()
        process.wait()
        return output
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)


def run_with_memory(command: Command, timeout: float) -> Run:
    """Goes through GNU time, as a child of Python would count Python's size in its own peak."""
    with tempfile.NamedTemporaryFile("r") as peak:
        result = run(["time", "-f", "%M", "-o", peak.name, *command], timeout)
        return replace(result, peak_bytes=int(peak.read()) * 1024)


def check_answer(result: Run, expected: object) -> Run:
    if result.output != str(expected):
        raise Failure(f"printed {result.output[:80]!r} instead of {expected}")
    return result
