"""Progress and notes on standard error, which leaves standard output to the report."""

import sys

CLEAR_LINE = "\r\x1b[K"


def note(text: str) -> None:
    print((CLEAR_LINE if sys.stderr.isatty() else "") + text, file=sys.stderr, flush=True)


class Progress:
    """One line that rewrites itself on a terminal, and a line a step elsewhere."""

    def __init__(self, activity: str, total: int) -> None:
        self.activity = activity
        self.total = total
        self.count = 0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if sys.stderr.isatty():
            print(CLEAR_LINE, end="", file=sys.stderr, flush=True)

    def step(self, subject: str) -> None:
        self.count += 1
        line = f"[{self.count}/{self.total}] {self.activity} {subject}"
        text = CLEAR_LINE + line if sys.stderr.isatty() else line + "\n"
        print(text, end="", file=sys.stderr, flush=True)
