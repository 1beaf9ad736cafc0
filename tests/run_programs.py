#!/usr/bin/env python3
"""Runs programs and compares what they do with what their comments expect.

Each program runs under `hvm run --verify --stats` on every engine at -O0 and -O2, once more
on the sanitized build, once on the interpreter without `--verify`, whose checks keep it from
fusing instructions, and once as native code with only four registers. A run that succeeds must
leave no object alive. Every run starts in an empty directory of its own. A program expects nothing
but what these directives say:

    // expect: TEXT            a line of standard output
    // expect-partial: TEXT    output with no newline after it
    // status: N               the exit status; otherwise 0, or 1 if an error is expected
    // stderr: TEXT            standard error contains TEXT
    // backtrace: TEXT         a line of the whole backtrace, with positions as LINE:COLUMN
    // backtrace-has: TEXT     the backtrace contains TEXT
    // error: TEXT             a compile error on this line, with TEXT in its first line
    // error PLACE: TEXT       the same at LINE, LINE:COLUMN, FILE:LINE or FILE:LINE:COLUMN
    // warning: TEXT           a warning; it too may have a PLACE
    // stats: NAME <= N        a bound on a counter at -O2; also >= and ==
    // ir: has REGEX           the final IR at -O2 has a match; `lacks` says that it has none
    // native: has REGEX       the same for the machine code, without its slow paths
    // lir: has REGEX          the same for the optimised low-level IR, without its cold blocks

    // stdin: TEXT             a line of standard input
    // args: WORD...           the program's arguments
    // flags: WORD...          options for `hvm run`; {dir} stands for the program's directory
    // env: NAME=VALUE...      environment variables; {dir} as above
    // engines: NAME...        run only on these engines, where the others are too slow or differ
    // needs: TEXT             what it uses that the JavaScript target lacks
    // levels: -O2             run only at these levels
    // hvmc: WORD...           run `hvmc` with these options instead of running the program
    // helper                  not a test, but a module that tests import

In Eff a directive is written `(* expect: TEXT *)`, and in algeff `-- expect: TEXT`.

Before `has` or `lacks`, `in NAME` looks only at the functions of that name, of which there must be
one; and for the IR, `after PASS` before that looks at what the pass last left. For the low-level IR
it is a step of `hvm dis --native=STEP`, and `in loops of NAME` looks only at the blocks in loops.
There and in machine code, `in stub NAME` looks at the stubs of that name.

A program with a file NAME.out beside it has no directives. That file is its standard output, and
NAME.in and NAME.status, if they exist, are its standard input and its exit status.

The engine `js` is `hvmc --target=js` and then Node. It has no counters and no backtraces to check,
ignores `--max-memory`, and does not run programs that expect to exceed it or not to compile. It may
refuse a program for a primitive that it lacks, which counts as a skip, but only one that declares a
C function, imports a module of the event loop or says what it `needs`.

A run that stops for an optional library that the build lacks counts as a skip too.

Each `helium`, `eff` or `algeff` fence of a Markdown page is a program too. One whose first line is
`// NAME.he` or `// NAME.she` is instead a file of that name, which the page's programs can import.
"""

import argparse
import codecs
import operator
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from difflib import unified_diff
from pathlib import Path
from typing import Iterator, NamedTuple, Optional

from code_expectations import ir_faults, lir_faults, native_faults

ROOT = Path(__file__).resolve().parent.parent
DEFAULT_PATHS = [
    ROOT / name
    for name in ("tests/programs", "examples", "bench/helium", "bench/server", "bench/shallow",
                 "README.md", "docs")
]
TIMEOUT_SECONDS = 60
ORACLE = "cek"  # counts no references, so its statistics say nothing
INTERPRETER, NATIVE, JAVASCRIPT = "interp", "native", "js"
FEWEST_REGISTERS = 4
LACKS_PRIMITIVE = "the JavaScript target lacks"
# Only a build without the library holds these words.
LACKS_LIBRARY = ("it was built without libffi", "need a build with libuv")
UNSET = ("HELIUM_LIB", "NODE_EXTRA_CA_CERTS")  # the second slows every start of Node
SANITIZER_OPTIONS = {
    "ASAN_OPTIONS": "exitcode=99:allocator_may_return_null=1",
    "UBSAN_OPTIONS": "exitcode=99:halt_on_error=1:print_stacktrace=1",
}

SUFFIXES = {"helium": ".he", "eff": ".eff", "algeff": ".rkt"}  # by the name on a fence
COMMENTS = {".he": ("// ", ""), ".eff": ("(* ", " *)"), ".rkt": ("-- ", "")}

DIRECTIVE = (
    r"(?P<name>expect|expect-partial|status|stderr|backtrace|backtrace-has|error|warning|stats"
    r"|ir|lir|native|stdin|args|flags|env|engines|needs|levels|hvmc)"
    r"(?: (?:(?P<file>[\w.]+\.[a-z]+):)?(?P<line>\d+)(?::(?P<column>\d+))?)?:(?: (?P<text>.*))?"
)
DIAGNOSTIC = re.compile(r"^(.+):(\d+):(\d+): (error|warning): (.*)$", re.MULTILINE)
BACKTRACE_LINE = re.compile(r"^  ((?:in|under|\.\.\.) .*?)(?:(?<= at )\S+?:(.*))?$", re.MULTILINE)
COUNTER = re.compile(r"([a-z-]+): (\d+)$", re.MULTILINE)
FENCE = re.compile(
    rf"^( *)```(?P<language>{'|'.join(SUFFIXES)})\n(?P<code>.*?)^\1```$", re.MULTILINE | re.DOTALL
)
FILE_NAME = re.compile(r" *// (\w+\.s?he)\n")
BEYOND_JAVASCRIPT = re.compile(
    r'^ *import (Async|EventLoop|Scheduler|Tcp)$|\bextern "[^" ]+:\s', re.MULTILINE
)
RELATIONS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq}


def is_memory_limit(flag: str) -> bool:
    return flag.startswith("--max-memory=")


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
    stdin: bytes = b""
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
    def only_compiles(self) -> bool:
        return self.is_refused or bool(self.texts("hvmc"))

    @property
    def runs_out_of_memory(self) -> bool:
        return self.status != 0 and any(map(is_memory_limit, self.words("flags")))

    @property
    def may_need_the_vm(self) -> bool:
        return bool(self.texts("needs") or BEYOND_JAVASCRIPT.search(read_source(self.path)))

    @property
    def status(self) -> int:
        return int(self.texts("status")[0]) if self.texts("status") else int(self.is_refused)


@dataclass(frozen=True)
class Run:
    test: Test
    build: Path
    engine: str
    level: str
    verifies: bool = True
    registers: Optional[int] = None

    def commands(self, directory: Path) -> list[list[str]]:
        """Each runs if the one before it succeeds. What they build goes in `directory`."""
        test, hvmc = self.test, [str(self.build / "hvmc"), self.level]
        if test.texts("hvmc"):
            return [[*hvmc, *test.words("hvmc"), str(test.path)]]
        program = [*test.words("flags"), str(test.path)]
        if self.engine == JAVASCRIPT:
            script = str(directory / f"{test.path.stem}.js")
            program = [word for word in program if not is_memory_limit(word)]
            return [[*hvmc, "--verify", "--target=js", *program, "-o", script],
                    ["node", script, *test.words("args")]]
        options = ["--verify"] * self.verifies + ["--stats", self.level, f"--engine={self.engine}"]
        options += [f"--registers={self.registers}"] if self.registers else []
        return [[str(self.build / "hvm"), "run", *options, *program, *test.words("args")]]

    def __str__(self) -> str:
        return " && ".join(map(shlex.join, self.commands(Path(tempfile.gettempdir()))))


class Outcome(NamedTuple):
    status: int
    stdout: str
    stderr: str


class Verdict(NamedTuple):
    faults: list[str]
    is_skipped: bool = False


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
        test.stdin += f"{text}\n".encode()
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


def test_from_files(program: Path) -> Test:
    stdout, stdin, status = (program.with_suffix(suffix) for suffix in (".out", ".in", ".status"))
    return Test(
        program.resolve(),
        stdout=decode(stdout.read_bytes()),
        stdin=stdin.read_bytes() if stdin.exists() else b"",
        settings={"status": [status.read_text()]} if status.exists() else {},
    )


def find_tests(paths: list[Path], scratch: Path) -> Iterator[Test]:
    for file in (file for path in paths for file in find_programs(path, scratch)):
        if file.with_suffix(".out").exists():
            yield test_from_files(file)
            continue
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


def vm_engines(build: Path) -> list[str]:
    """The default comes first."""
    return subprocess.check_output([build / "hvm", "engines"], text=True).split()


def plan_runs(test: Test, engines: list[str], build: Path, sanitized: Optional[Path]) -> list[Run]:
    """The sanitized build repeats the last run: the first of `engines` at the highest level."""
    wanted = [name for name in reversed(engines) if name in (test.words("engines") or engines)]
    levels = test.words("levels") or ["-O0", "-O2"]
    runs = [Run(test, build, engine, level) for engine in wanted for level in levels]
    if test.only_compiles:
        runs = runs[-1:]
    if sanitized and runs:
        runs.append(Run(test, sanitized, runs[-1].engine, runs[-1].level))
    if INTERPRETER in wanted and not test.only_compiles:
        runs.append(Run(test, build, INTERPRETER, levels[-1], verifies=False))
    if NATIVE in wanted and not test.only_compiles:
        runs.append(Run(test, build, NATIVE, levels[-1], registers=FEWEST_REGISTERS))
    return runs


def plan_test(test: Test, engines: list[str], build: Path, sanitized: Optional[Path]) -> list[Run]:
    """Each of the compiler's targets gets a sanitized run of its own."""
    runs = plan_runs(test, [name for name in engines if name != JAVASCRIPT], build, sanitized)
    if JAVASCRIPT in engines and not (test.only_compiles or test.runs_out_of_memory):
        runs += plan_runs(test, [JAVASCRIPT], build, sanitized)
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
    if run.engine in (ORACLE, JAVASCRIPT) or run.test.texts("hvmc"):
        return
    bounds = ["live-at-exit == 0"] if run.test.status == 0 else []
    if run.level == "-O2":
        bounds += run.test.texts("stats")
    counters = dict(COUNTER.findall(stderr))
    for bound in bounds:
        name, relation, limit = bound.split()
        if name not in counters or not RELATIONS[relation](int(counters[name]), int(limit)):
            yield f"expected {bound}, but it is {counters.get(name, 'not reported')}"


def code_faults(run: Run) -> Iterator[str]:
    """The IR is judged with the interpreter's run, since every build has that engine."""
    if run.level != "-O2" or not run.verifies or run.registers:
        return
    flags = [word for word in run.test.words("flags") if not is_memory_limit(word)]
    program = [*flags, str(run.test.path)]
    if run.engine == INTERPRETER:
        yield from ir_faults(run.build, program, run.test.texts("ir"))
    elif run.engine == NATIVE:
        yield from native_faults(run.build, program, run.test.texts("native"))
        yield from lir_faults(run.build, program, run.test.texts("lir"))


def backtrace_faults(test: Test, stderr: str) -> Iterator[str]:
    lines = list(BACKTRACE_LINE.finditer(stderr))
    if test.texts("backtrace") not in ([], ["".join(line.groups("")) for line in lines]):
        yield "the backtrace differs"
    for text in test.texts("backtrace-has"):
        if not any(text in line[0] for line in lines):
            yield f"the backtrace lacks: {text}"


def output_faults(run: Run, outcome: Outcome) -> Iterator[str]:
    test = run.test
    status, stdout, stderr = outcome
    if status != test.status:
        yield f"exit status {status}, not {test.status}"
    if stdout != test.stdout:
        expected, actual = test.stdout.split("\n"), stdout.split("\n")
        yield from list(unified_diff(expected, actual, "expected", "output", lineterm=""))[:30]
    yield from (f"standard error lacks: {t}" for t in test.texts("stderr") if t not in stderr)
    if run.engine != JAVASCRIPT:
        yield from backtrace_faults(test, stderr)


def environment_for(test: Test) -> dict[str, str]:
    environment = {name: value for name, value in os.environ.items() if name not in UNSET}
    environment |= SANITIZER_OPTIONS | dict(word.split("=", 1) for word in test.words("env"))
    # A program that is stopped early does not release what it holds. Eff stops with status 1 for
    # any error, and may do so after its earlier commands have run.
    if test.status > 1 or (test.status == 1 and test.path.suffix == ".eff"):
        environment["ASAN_OPTIONS"] += ":detect_leaks=0"
    return environment


def execute(run: Run) -> Outcome:
    stdout = stderr = b""
    with tempfile.TemporaryDirectory() as built, tempfile.TemporaryDirectory() as directory:
        for command in run.commands(Path(built)):
            result = subprocess.run(
                command,
                input=run.test.stdin,
                capture_output=True,
                cwd=directory,
                env=environment_for(run.test),
                timeout=TIMEOUT_SECONDS,
            )
            stdout, stderr = stdout + result.stdout, stderr + result.stderr
            if result.returncode != 0:
                break
    return Outcome(result.returncode, decode(stdout), decode(stderr))


def lacks_library(stderr: str) -> bool:
    return any(message in stderr for message in LACKS_LIBRARY)


def is_excused(run: Run, outcome: Outcome) -> bool:
    if lacks_library(outcome.stderr):
        return True
    is_lacking = outcome.status == 1 and LACKS_PRIMITIVE in outcome.stderr
    return run.engine == JAVASCRIPT and is_lacking and run.test.may_need_the_vm


def judge(run: Run) -> Verdict:
    try:
        outcome = execute(run)
    except subprocess.TimeoutExpired:
        return Verdict([f"still running after {TIMEOUT_SECONDS} s"])
    if is_excused(run, outcome):
        return Verdict([], is_skipped=True)
    faults = [*output_faults(run, outcome), *diagnostic_faults(run.test, outcome.stderr)]
    faults = faults or [*counter_faults(run, outcome.stderr), *code_faults(run)]
    shown = [f"stderr| {line}" for line in outcome.stderr.splitlines()[:20]]
    return Verdict(faults and faults + shown)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="*", type=Path, default=DEFAULT_PATHS, metavar="PATH")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="holds hvm and hvmc")
    parser.add_argument("--sanitized", type=Path, help="holds the same, built with sanitizers")
    parser.add_argument("--engine", action="append", help="use only this engine; may be repeated")
    return parser.parse_args()


def judge_all(runs: list[Run]) -> Iterator[Verdict]:
    """Prints each failure as it comes."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for run, verdict in zip(runs, pool.map(judge, runs)):
            if verdict.faults:
                print(f"FAIL {run}", *verdict.faults, sep="\n    ", flush=True)
            yield verdict


def main() -> int:
    options = parse_arguments()
    build, sanitized = options.build.resolve(), options.sanitized and options.sanitized.resolve()
    engines = options.engine or [*vm_engines(build), JAVASCRIPT]
    if JAVASCRIPT in engines and not shutil.which("node"):
        sys.exit("The engine js needs `node` on PATH. Install it, or choose others with --engine.")
    with tempfile.TemporaryDirectory() as scratch:
        tests = find_tests(options.paths, Path(scratch))
        runs = [run for test in tests for run in plan_test(test, engines, build, sanitized)]
        verdicts = list(judge_all(runs))
    failed = sum(bool(verdict.faults) for verdict in verdicts)
    skipped = [run.test.path for run, verdict in zip(runs, verdicts) if verdict.is_skipped]
    if skipped:
        print(f"{len(skipped)} skipped for what the build or the JavaScript target lacks "
              f"(programs: {len(set(skipped))})")
    print(f"{len(runs) - failed - len(skipped)} passed, {failed} failed")
    return int(failed > 0 or not runs)


if __name__ == "__main__":
    sys.exit(main())
