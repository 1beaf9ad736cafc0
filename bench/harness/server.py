"""`--server`: examples/server.he under load, beside Node, and the size of a green thread."""

import re
import resource
import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Iterator

from . import compiler, process
from .contestants import Engine
from .paths import CACHE, ROOT, SOURCES
from .progress import Progress
from .report import Report, Table, Target, duration, machine, megabytes, ratio

HOST = "127.0.0.1"
CONNECTIONS = 100
REQUEST = b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"
GREETING = b"Hello, World!\n"


@dataclass(frozen=True)
class Sizes:
    seconds: int  # of each run of wrk
    held: int
    requests: int
    sleepers: int


SIZES = {"small": Sizes(1, 100, 10_000, 10_000), "large": Sizes(5, 10_000, 1_000_000, 1_000_000)}


@dataclass(frozen=True)
class Server:
    pid: int
    port: int

    def resident_bytes(self) -> int:
        pages = Path(f"/proc/{self.pid}/statm").read_text().split()[1]
        return int(pages) * resource.getpagesize()


@dataclass(frozen=True)
class Load:
    per_second: float
    errors: int


@dataclass(frozen=True)
class Figures:
    ours: list[Load]
    node: list[Load]
    answered: int
    early_bytes: int  # resident after a tenth of the requests
    late_bytes: int
    sleepers: process.Run


def build(engine: Engine, source: Path) -> process.Command:
    bytecode = CACHE / "server" / f"{source.stem}.hbc"
    compiler.build(source, bytecode)
    return engine.command(bytecode)


@contextmanager
def serving(command: process.Command) -> Iterator[Server]:
    """Starts a server on a free port, which it names in its first line."""
    with subprocess.Popen([*command, "0"], stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout is not None
            port = re.search(r":(\d+)/$", child.stdout.readline())
            if not port:
                raise process.Failure(f"{' '.join(command)} did not start listening")
            yield Server(child.pid, int(port[1]))
        except OSError as error:
            raise process.Failure(f"talking to {' '.join(command)}: {error}") from error
        finally:
            child.kill()


def parse_wrk(output: str) -> Load:
    rate = re.search(r"^Requests/sec: *([\d.]+)", output, re.MULTILINE)
    if not rate or not float(rate[1]):
        raise process.Failure(f"wrk got no answers:\n{output}")
    errors = " ".join(re.findall(r"(?:Socket errors|Non-2xx or 3xx responses):(.*)", output))
    return Load(float(rate[1]), sum(map(int, re.findall(r"\d+", errors))))


def run_wrk(server: Server, seconds: int, timeout: float) -> Load:
    command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", f"http://{HOST}:{server.port}/"]
    return parse_wrk(process.run(command, seconds + timeout).output)


@contextmanager
def connections(server: Server, count: int, timeout: float) -> Iterator[list[socket.socket]]:
    with ExitStack() as stack:
        yield [stack.enter_context(socket.create_connection((HOST, server.port), timeout))
               for _ in range(count)]


def is_greeted(client: socket.socket) -> bool:
    response = b""
    while not response.endswith(GREETING) and (more := client.recv(4096)):
        response += more
    return response.startswith(b"HTTP/1.1 200 ") and response.endswith(GREETING)


def ask_each(clients: list[socket.socket]) -> int:
    """Gives the number that are answered."""
    for client in clients:
        client.sendall(REQUEST)
    return sum(map(is_greeted, clients))


def resident_after(server: Server, requests: int, timeout: float) -> int:
    """wrk cannot stop at a count. New connections now and then show what each leaves behind."""
    rounds = 10
    for _ in range(requests // (rounds * CONNECTIONS)):
        with connections(server, CONNECTIONS, timeout) as clients:
            if sum(ask_each(clients) for _ in range(rounds)) != rounds * CONNECTIONS:
                raise process.Failure("the server left a request unanswered")
    return server.resident_bytes()


def collect(engine: Engine, sizes: Sizes, runs: int, timeout: float) -> Figures:
    command = build(engine, ROOT / "examples/server.he")
    ours, node = [], []
    with Progress("measuring", runs + 3) as progress:
        with serving(command) as server, serving(["node", f"{SOURCES}/server/hello.js"]) as peer:
            for _ in range(runs):
                progress.step("requests a second")
                ours.append(run_wrk(server, sizes.seconds, timeout))
                node.append(run_wrk(peer, sizes.seconds, timeout))
        progress.step("held connections")
        with serving(command) as server, connections(server, sizes.held, timeout) as clients:
            answered = min(ask_each(clients), ask_each(clients))  # the second shows all still open
        progress.step("memory over many requests")
        with serving(command) as server:
            early = resident_after(server, sizes.requests // 10, timeout)
            late = resident_after(server, sizes.requests - sizes.requests // 10, timeout)
        progress.step("sleeping threads")
        sleepers = [*build(engine, SOURCES / "server/sleepers.he"), str(sizes.sleepers)]
        slept = process.check_answer(process.run_with_memory(sleepers, timeout), sizes.sleepers)
    return Figures(ours, node, answered, early, late, slept)


def best_rate(loads: list[Load]) -> float:
    return max(load.per_second for load in loads)


def error_count(loads: list[Load]) -> int:
    return sum(load.errors for load in loads)


def table(figures: Figures, sizes: Sizes) -> Table:
    return Table("Figures", ["figure", "value"], [
        ["HVM, requests a second", f"{best_rate(figures.ours):,.0f}"],
        ["Node, requests a second", f"{best_rate(figures.node):,.0f}"],
        ["Node, errors", str(error_count(figures.node))],
        [f"answered of {sizes.held:,} held connections", f"{figures.answered:,}"],
        [f"resident after {sizes.requests // 10:,} requests", megabytes(figures.early_bytes)],
        [f"resident after {sizes.requests:,} requests", megabytes(figures.late_bytes)],
        [f"peak memory of {sizes.sleepers:,} sleepers", megabytes(figures.sleepers.peak_bytes)],
        [f"time of {sizes.sleepers:,} sleepers", duration(figures.sleepers.seconds)],
    ])


def judge(figures: Figures) -> list[Target]:
    speed, errors = best_rate(figures.ours) / best_rate(figures.node), error_count(figures.ours)
    early, late, peak = figures.early_bytes, figures.late_bytes, figures.sleepers.peak_bytes
    return [
        Target("at least 1.5 times Node's requests a second", ratio(speed), speed >= 1.5),
        Target("wrk counts no errors", str(errors), errors == 0),
        Target("10,000 held connections are each answered", f"{figures.answered:,}",
               figures.answered == SIZES["large"].held),
        Target("memory grows by under 1 MB from 100,000 to a million requests",
               f"{megabytes(early)} to {megabytes(late)}", late - early < 1e6),
        Target("a million sleeping threads fit in 400 MB", megabytes(peak), peak <= 4e8),
    ]


def prepare(sizes: Sizes) -> None:
    for tool in ("wrk", "node"):
        if not shutil.which(tool):
            raise process.Failure(f"--server needs {tool} on PATH")
    _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard < sizes.held + 100:
        raise process.Failure(f"--server needs {sizes.held + 100} open files; the limit is {hard}")
    resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))


def measure(engine: Engine, size: str, runs: int, timeout: float) -> Report:
    if size not in SIZES:
        raise process.Failure(f"--server has no {size} inputs; choose from {', '.join(SIZES)}")
    sizes = SIZES[size]
    prepare(sizes)
    figures = collect(engine, sizes, runs, timeout)
    return Report(
        notes=[f"Best of {runs} runs of {sizes.seconds} s with {CONNECTIONS} connections on "
               f"{machine()}, on the {engine.name} engine, beside Node "
               f"{process.run(['node', '--version']).output}."],
        tables=[table(figures, sizes)],
        data=asdict(figures),
        targets=judge(figures) if size == "large" else [],
    )
