"""Judges what a test says that its IRs or machine code have and lack; see run_programs.py."""

import os
import re
import subprocess
from pathlib import Path
from typing import Callable, Iterator, Optional

EXPECTATION = re.compile(
    r"(?:after (?P<pass>\S+) )?(?:in (?P<loops>loops of )?(?P<function>(?:stub )?\S+) )?"
    r"(?P<verb>has|lacks) (?P<pattern>.+)"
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


def listings_of(build: Path, program: list[str], option: str, function: Optional[str]) -> list[str]:
    """One for each function or stub of that name; without a name, for each function."""
    listing = output_of(build / "hvm", "dis", option, "-O2", *program)
    parts = re.split(r"(?m)^(?:function (.*)#\d+|(stub .*))\n", listing)
    return [text for name, stub, text in zip(parts[1::3], parts[2::3], parts[3::3])
            if ((name or stub) == function if function else name)]


def machine_code_of(build: Path, program: list[str], function: Optional[str]) -> str:
    hot = (text.partition("; slow paths")[0]
           for text in listings_of(build, program, "--native", function))
    return "".join(re.findall(r"(?m)^ +[0-9a-f]+  (.*\n)", "".join(hot)))


def lir_of(build: Path, program: list[str], step: Optional[str], function: Optional[str],
           only_loops: bool) -> str:
    listing = "".join(listings_of(build, program, f"--native={step or 'optimise'}", function))
    blocks = re.findall(r"(?m)^(  b\d.*\n)((?:    .*\n)*)", listing)
    return "".join(heading + code for heading, code in blocks
                   if " cold" not in heading and (" in loop " in heading or not only_loops))


def faults(kind: str, texts: list[str], code_for: Callable[[re.Match[str]], str]) -> Iterator[str]:
    for text in texts:
        expectation = EXPECTATION.fullmatch(text)
        if not expectation or (expectation["loops"] and kind != "lir"):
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


def lir_faults(build: Path, program: list[str], texts: list[str]) -> Iterator[str]:
    return faults("lir", texts,
                  lambda e: lir_of(build, program, e["pass"], e["function"], bool(e["loops"])))
