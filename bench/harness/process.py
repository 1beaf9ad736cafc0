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

# What a table calls a failure, by the words in it.
CAUSES = {"no result within": "timeout", "Maximum call stack": "stack overflow",
          "out of memory": "out of memory", " instead of ": "wrong answer"}


class Failure(Exception):
    """A command did not do what it should."""


class Timeout(Failure):
    """A command was stopped for taking too long."""


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float
    peak_bytes: int = 0
    cpu_seconds: float = 0
    errors: str = ""


def cause(failure: str) -> str:
    return next((CAUSES[words] for words in CAUSES if words in failure), "failed")


def lift_stack_limit() -> None:
    """Some peers recurse on the C stack, and they inherit this limit."""
    _, hard = resource.getrlimit(resource.RLIMIT_STACK)
    wanted = 1 << 30
    soft = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    resource.setrlimit(resource.RLIMIT_STACK, (soft, hard))


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: Command, timeout: Optional[float] = None, cwd: Optional[Path] = None,
        stdin: str = "") -> Run:
    """Times the whole process. It gets a group of its own, so that stopping it stops it all."""
    if shutil.which(command[0]) is None:
        raise Failure(f"cannot find the command {command[0]}")
    with tempfile.TemporaryFile("w+", errors="replace") as errors, tempfile.TemporaryFile() as feed:
        feed.write(stdin.encode())
        feed.seek(0)
        cpu_start, start = children_cpu_seconds(), time.perf_counter()
        with subprocess.Popen(
            command, cwd=cwd, stdin=feed, stdout=subprocess.PIPE, stderr=errors,
            text=True, errors="replace", start_new_session=True,
        ) as process:
            output = read_output(process, timeout)
        seconds = time.perf_counter() - start
        errors.seek(0)
        result = Run(output.strip(), seconds, cpu_seconds=children_cpu_seconds() - cpu_start,
                     errors=errors.read())
    if process.returncode != 0:
        said = (result.errors + output).strip()[:2000]
        raise Failure(f"status {process.returncode} from {shlex.join(command)}\n{said}".strip())
    return result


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


def run_with_memory(command: Command, timeout: float, stdin: str = "") -> Run:
    """Goes through GNU time, as a child of Python would count Python's size in its own peak."""
    with tempfile.NamedTemporaryFile("r") as peak:
        result = run(["time", "-f", "%M", "-o", peak.name, *command], timeout, stdin=stdin)
        return replace(result, peak_bytes=int(peak.read()) * 1024)


def check_answer(result: Run, expected: object) -> Run:
    if result.output != str(expected):
        raise Failure(f"printed {result.output[:80]!r} instead of {expected}")
    return result
