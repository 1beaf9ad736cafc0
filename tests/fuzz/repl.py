"""Cuts a file into REPL commands, such that the session must print what the file does.

The file prints a mark wherever a command may start, and the oracle's output shows which marks will
do. A session goes on within the first resumption that reaches the end of a command, and never goes
back over the start of one. So it is cut only at the marks that are passed exactly once before the
end is first reached, and it stops where the file fails or a top-level handler ends.
"""

import re
from typing import NamedTuple

from sources import END

MARK = re.compile(r'^let _ = printStr "#(\w+)\\n"\n', re.MULTILINE)
EXIT = b"#exit\n"  # printed when a top-level handler ends
NUMBER = re.compile(rb"-?\d+")


class Session(NamedTuple):
    commands: str
    output: bytes  # as `printed` leaves it
    is_complete: bool  # no command fails, or is left unresumed


def printed(output: bytes) -> bytes:
    """Programs print nothing but integers, so this drops the marks and the REPL's answers."""
    lines = output.partition(EXIT)[0].split(b"\n")
    return b"".join(line + b"\n" for line in lines if NUMBER.fullmatch(line))


def cut(source: str, oracle_output: bytes) -> Session:
    output, end, _ = oracle_output.partition(f"#{END}\n".encode())
    output, left, _ = output.partition(EXIT)
    first, *pieces = MARK.split(source)
    commands = [first]
    for name, piece in zip(pieces[::2], pieces[1::2]):
        passes = output.count(f"#{name}\n".encode())
        if passes == 0:
            break
        commands.append(piece if passes == 1 else commands.pop() + piece)
    text = "".join(f":{{\n{command}:}}\n" for command in commands if command)
    return Session(text, printed(output), bool(end) and not left)
