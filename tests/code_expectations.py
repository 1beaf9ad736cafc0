"""Judges what a test says that its IR or machine code has and lacks; see run_programs.py."""

import os
import re
import subprocess
from pathlib import Path
from typing import Callable, Iterator, Optional

EXPECTATION = re.compile(
    r"(?:after (?P<pass>\S+) )?(?:in (?P<function>\S+) )?(?P<verb>has|lacks) (?P<pattern>.+)"
)


def output_of(command: Path, *words: str) -> str:
    return subprocess.run([command, *words], capture_output=True, text=True, check=True).stdout


def ir_of(build: Path, program: list[str], after: Optional[str], function: Optional[str]) -> str:
    option = f"--dump-ir={after}" if after else "--dump-ir"
    dumps = output_of(build / "hvmc", "-O2", option, "-o", os.devnull, *program)
    last = re.split(r"(?m)^// after .*\n", dumps)[-1]
    if not function:
        return last
    # A function's code is what is indented further than its first line.
    definition = rf"(?m)^( *)fn {re.escape(function)}\.\d+\(.*\n(?:\1 .*\n)*"
    return "".join(match[0] for match in re.finditer(definition, last))


def machine_code_of(build: Path, program: list[str], function: Optional[str]) -> str:
    listing = output_of(build / "hvm", "dis", "--native", "-O2", *program)
    code = []
    for text in re.split(r"(?m)^function ", listing)[1:]:
        if function in (None, text.partition("#")[0]):
            code += re.findall(r"(?m)^ +[0-9a-f]+  (.*\n)", text.partition("; slow paths")[0])
    return "".join(code)


def faults(kind: str, texts: list[str], code_for: Callable[[re.Match[str]], str]) -> Iterator[str]:
    for text in texts:
        expectation = EXPECTATION.fullmatch(text)
        if not expectation:
            yield f"cannot read the directive `{kind}: {text}`"
        elif not (code := code_for(expectation)):
            yield f"{kind}: {text}, but there is no such code"
        elif bool(re.search(expectation["pattern"], code, re.MULTILINE)) != (
                expectation["verb"] == "has"):
            yield f"{kind}: {text}, but the code is"
            yield from code.splitlines()[:60]


def ir_faults(build: Path, program: list[str], texts: list[str]) -> Iterator[str]:
    return faults("ir", texts, lambda e: ir_of(build, program, e["pass"], e["function"]))


def native_faults(build: Path, program: list[str], texts: list[str]) -> Iterator[str]:
    return faults("native", texts, lambda e: machine_code_of(build, program, e["function"]))
