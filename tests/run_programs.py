#!/usr/bin/env python3
"""Runs programs and compares what they do with what their comments expect.

Each program runs under `hvm run --verify --stats` on every engine at -O0 and -O2, and once more
on the sanitized build. A run that succeeds must leave no object alive. Every run starts in an
empty directory of its own. A program expects nothing but what these directives say:

    // expect: TEXT            a line of standard output
    // expect-partial: TEXT    output with no newline after it
    // status: N               the exit status; otherwise 0, or 1 if an error is expected
    // stderr: TEXT            standard error contains TEXT
    // backtrace: TEXT         a line of the whole backtrace, with positions as LINE:COLUMN
    // error: TEXT             a compile error on this line, with TEXT in its first line
    // error PLACE: TEXT       the same at LINE, LINE:COLUMN, FILE:LINE or FILE:LINE:COLUMN
    // warning: TEXT           a warning; it too may have a PLACE
    // stats: NAME <= N        a bound on a counter at -O2; also >= and ==

    // stdin: TEXT             a line of standard input
    // args: WORD...           the program's arguments
    // flags: WORD...          options for `hvm run`; {dir} stands for the program's directory
    // env: NAME=VALUE...      environment variables; {dir} as above
    // engines: NAME...        run only on these engines, where the others would be too slow
    // levels: -O2             run only at these levels
    // hvmc: WORD...           run `hvmc` with these options instead of running the program
    // helper                  not a test, but a module that tests import

In Eff a directive is written `(* expect: TEXT *)`, and in algeff `-- expect: TEXT`.

Each `helium`, `eff` or `algeff` fence of a Markdown page is a program too. One whose first line is
`// NAME.he` or `// NAME.she` is instead a file of that name, which the page's programs can import.
"""

import argparse
import codecs
import operator
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from difflib import unified_diff
from pathlib import Path
from typing import Iterator, Optional

ROOT = Path(__file__).resolve().parent.parent
DEFAULT_PATHS = [
    ROOT / name
    for name in ("tests/programs", "examples", "bench/helium", "bench/server", "bench/shallow",
                 "README.md", "docs")
]
TIMEOUT_SECONDS = 60
ORACLE = "cek"  # counts no references, so its statistics say nothing
SANITIZER_OPTIONS = {
    "ASAN_OPTIONS": "exitcode=99:allocator_may_return_null=1",
    "UBSAN_OPTIONS": "exitcode=99:halt_on_error=1:print_stacktrace=1",
}

SUFFIXES = {"helium": ".he", "eff": ".eff", "algeff": ".rkt"}  # by the name on a fence
COMMENTS = {".he": ("// ", ""), ".eff": ("(* ", " *)"), ".rkt": ("-- ", "")}

DIRECTIVE = (
    r"(?P<name>expect|expect-partial|status|stderr|backtrace|error|warning|stats"
    r"|stdin|args|flags|env|engines|levels|hvmc)"
    r"(?: (?:(?P<file>[\w.]+\.[a-z]+):)?(?P<line>\d+)(?::(?P<column>\d+))?)?:(?: (?P<text>.*))?"
)
DIAGNOSTIC = re.compile(r"^(.+):(\d+):(\d+): (error|warning): (.*)$", re.MULTILINE)
BACKTRACE_LINE = re.compile(r"^  ((?:in|under|\.\.\.) .*?)(?:(?<= at )\S+?:(.*))?$", re.MULTILINE)
COUNTER = re.compile(r"([a-z-]+): (\d+)$", re.MULTILINE)
FENCE = re.compile(
    rf"^( *)```(?P<language>{'|'.join(SUFFIXES)})\n(?P<code>.*?)^\1```$", re.MULTILINE | re.DOTALL
)
FILE_NAME = re.compile(r" *// (\w+\.s?he)\n")
RELATIONS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq}


@dataclass(frozen=True)
class Diagnostic:
    file: str
    line: int
    column: Optional[int]
    severity: str
    text: str

    def describes(self, actual: "Diagnostic") -> bool:
        return (
            (self.file, self.line, self.severity) == (actual.file, actual.line, actual.severity)
            and self.column in (None, actual.column)
            and self.text in actual.text
        )

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column or '*'}: {self.severity}: {self.text}"


@dataclass
class Test:
    path: Path
    stdout: str = ""
    stdin: str = ""
    diagnostics: list[Diagnostic] = field(default_factory=list)
    settings: dict[str, list[str]] = field(default_factory=dict)  # all other directives, by name

    def texts(self, name: str) -> list[str]:
        return self.settings.get(name, [])

    def words(self, name: str) -> list[str]:
        words = shlex.split(" ".join(self.texts(name)))
        return [word.replace("{dir}", str(self.path.parent)) for word in words]

    @property
    def is_refused(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)

    @property
    def status(self) -> int:
        return int(self.texts("status")[0]) if self.texts("status") else int(self.is_refused)


@dataclass(frozen=True)
class Run:
    test: Test
    build: Path
    engine: str
    level: str

    def command(self) -> list[str]:
        test = self.test
        if test.texts("hvmc"):
            return [str(self.build / "hvmc"), self.level, *test.words("hvmc"), str(test.path)]
        options = ["--verify", "--stats", self.level, f"--engine={self.engine}"]
        program = [*test.words("flags"), str(test.path), *test.words("args")]
        return [str(self.build / "hvm"), "run", *options, *program]


def decode(data: bytes) -> str:
    return data.decode(errors="backslashreplace")


def read_source(path: Path) -> str:
    data = path.read_bytes()
    return data.decode("utf-16") if data.startswith(codecs.BOM_UTF16) else decode(data)


def add_directive(test: Test, line_number: int, directive: re.Match[str]) -> None:
    name, text = directive["name"], directive["text"] or ""
    if name == "expect":
        test.stdout += text + "\n"
    elif name == "expect-partial":
        test.stdout += text
    elif name == "stdin":
        test.stdin += text + "\n"
    elif name in ("error", "warning"):
        file, line = directive["file"] or test.path.name, int(directive["line"] or line_number)
        column = int(directive["column"]) if directive["column"] else None
        test.diagnostics.append(Diagnostic(file, line, column, name, text))
    else:
        test.settings.setdefault(name, []).append(text)


def extract_programs(page: Path, scratch: Path) -> Iterator[Path]:
    """Writes out the page's fences. A program is named after the page and the line of its fence."""
    text = page.read_text(encoding="utf-8")
    directory = Path(tempfile.mkdtemp(dir=scratch))
    for fence in FENCE.finditer(text):
        line = text.count("\n", 0, fence.start()) + 1
        module = FILE_NAME.match(fence["code"])
        suffix = SUFFIXES[fence["language"]]
        file = directory / (module[1] if module else f"{page.stem}_{line}{suffix}")
        file.write_text(fence["code"], encoding="utf-8")
        if not module:
            yield file


def find_programs(path: Path, scratch: Path) -> Iterator[Path]:
    found = (file for suffix in (*COMMENTS, ".md") for file in path.rglob(f"*{suffix}"))
    for file in sorted(found) if path.is_dir() else [path]:
        yield from extract_programs(file, scratch) if file.suffix == ".md" else [file]


def find_tests(paths: list[Path], scratch: Path) -> Iterator[Test]:
    for file in (file for path in paths for file in find_programs(path, scratch)):
        lines = re.split(r"\r?\n", read_source(file))
        opener, closer = COMMENTS.get(file.suffix, COMMENTS[".he"])
        if f"{opener}helper{closer}" in lines:
            continue
        pattern = re.compile(f"{re.escape(opener)}{DIRECTIVE}{re.escape(closer)}$")
        test = Test(file.resolve())
        for number, line in enumerate(lines, start=1):
            if directive := pattern.search(line):
                add_directive(test, number, directive)
        yield test


def available_engines(build: Path) -> list[str]:
    """The default comes first."""
    return subprocess.check_output([build / "hvm", "engines"], text=True).split()


def plan_runs(test: Test, engines: list[str], build: Path, sanitized: Optional[Path]) -> list[Run]:
    """The sanitized build repeats the last run: the default engine at the highest level."""
    wanted = [name for name in reversed(engines) if name in (test.words("engines") or engines)]
    levels = test.words("levels") or ["-O0", "-O2"]
    runs = [Run(test, build, engine, level) for engine in wanted for level in levels]
    if test.is_refused or test.texts("hvmc"):
        runs = runs[-1:]
    if sanitized and runs:
        runs.append(Run(test, sanitized, runs[-1].engine, runs[-1].level))
    return runs


def diagnostic_faults(test: Test, stderr: str) -> Iterator[str]:
    unexplained = [
        Diagnostic(Path(file).name, int(line), int(column), severity, text)
        for file, line, column, severity, text in DIAGNOSTIC.findall(stderr)
    ]
    for expected in test.diagnostics:
        if found := next(filter(expected.describes, unexplained), None):
            unexplained.remove(found)
        else:
            yield f"missing {expected}"
    if test.status in (0, 1):  # otherwise a run-time error may have a position too
        yield from (f"unexpected {diagnostic}" for diagnostic in unexplained)


def counter_faults(run: Run, stderr: str) -> Iterator[str]:
    if run.engine == ORACLE or run.test.texts("hvmc"):
        return
    bounds = ["live-at-exit == 0"] if run.test.status == 0 else []
    if run.level == "-O2":
        bounds += run.test.texts("stats")
    counters = dict(COUNTER.findall(stderr))
    for bound in bounds:
        name, relation, limit = bound.split()
        if name not in counters or not RELATIONS[relation](int(counters[name]), int(limit)):
            yield f"expected {bound}, but it is {counters.get(name, 'not reported')}"


def output_faults(test: Test, status: int, stdout: str, stderr: str) -> Iterator[str]:
    if status != test.status:
        yield f"exit status {status}, not {test.status}"
    if stdout != test.stdout:
        expected, actual = test.stdout.split("\n"), stdout.split("\n")
        yield from list(unified_diff(expected, actual, "expected", "output", lineterm=""))[:30]
    yield from (f"standard error lacks: {t}" for t in test.texts("stderr") if t not in stderr)
    backtrace = ["".join(parts) for parts in BACKTRACE_LINE.findall(stderr)]
    if test.texts("backtrace") not in ([], backtrace):
        yield "the backtrace differs"


def execute(run: Run) -> list[str]:
    """Returns a description of what went wrong, or nothing."""
    test = run.test
    environment = {name: value for name, value in os.environ.items() if name != "HELIUM_LIB"}
    environment |= SANITIZER_OPTIONS | dict(word.split("=", 1) for word in test.words("env"))
    # A program that is stopped early does not release what it holds. Eff stops with status 1 for
    # any error, and may do so after its earlier commands have run.
    if test.status > 1 or (test.status == 1 and test.path.suffix == ".eff"):
        environment["ASAN_OPTIONS"] += ":detect_leaks=0"
    try:
        with tempfile.TemporaryDirectory() as directory:
            result = subprocess.run(
                run.command(),
                input=test.stdin.encode(),
                capture_output=True,
                cwd=directory,
                env=environment,
                timeout=TIMEOUT_SECONDS,
            )
    except subprocess.TimeoutExpired:
        return [f"still running after {TIMEOUT_SECONDS} s"]
    stdout, stderr = decode(result.stdout), decode(result.stderr)
    faults = [
        *output_faults(test, result.returncode, stdout, stderr),
        *diagnostic_faults(test, stderr),
    ]
    faults = faults or list(counter_faults(run, stderr))
    return faults and faults + [f"stderr| {line}" for line in stderr.splitlines()[:20]]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="*", type=Path, default=DEFAULT_PATHS, metavar="PATH")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="holds hvm and hvmc")
    parser.add_argument("--sanitized", type=Path, help="holds the same, built with sanitizers")
    parser.add_argument("--engine", action="append", help="use only this engine; may be repeated")
    return parser.parse_args()


def count_failures(runs: list[Run]) -> int:
    failed = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for run, faults in zip(runs, pool.map(execute, runs)):
            if faults:
                failed += 1
                print(f"FAIL {shlex.join(run.command())}", *faults, sep="\n    ", flush=True)
    return failed


def main() -> int:
    options = parse_arguments()
    build, sanitized = options.build.resolve(), options.sanitized and options.sanitized.resolve()
    engines = options.engine or available_engines(build)
    with tempfile.TemporaryDirectory() as scratch:
        tests = find_tests(options.paths, Path(scratch))
        runs = [run for test in tests for run in plan_runs(test, engines, build, sanitized)]
        failed = count_failures(runs)
    print(f"{len(runs) - failed} passed, {failed} failed")
    return int(failed > 0 or not runs)


if __name__ == "__main__":
    sys.exit(main())
