"""Helium programs that are large in one way. `one` is 1, but the compiler cannot know it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, NamedTuple

OPENING = ["import Sys", "let one = Sys.intArg 0 1"]


@dataclass(frozen=True)
class Generated:
    lines: list[str]
    answer: int
    modules: dict[str, str] = field(default_factory=dict)

    def write(self, directory: Path) -> Path:
        directory.mkdir(parents=True, exist_ok=True)
        for name, text in self.modules.items():
            (directory / f"{name}.he").write_text(text)
        main = directory / "main.he"
        imports = [f"import {name}" for name in self.modules]
        main.write_text("\n".join([*imports, *OPENING, *self.lines, ""]))
        return main


def list_literal(size: int) -> Generated:
    items = ",\n".join(f"{i}" if i % 2 else f"one + {i - 1}" if i else "0" for i in range(size))
    return Generated([f"let _ = printInt (foldl (+) 0 [{items}])"], sum(range(size)))


def definitions(size: int) -> Generated:
    chain = [f"let f{i + 1} x = if x < 0 then 0 else f{i} x + one" for i in range(size)]
    return Generated(["let f0 x = x", *chain, f"let _ = printInt (f{size} one)"], size + 1)


def nested_lets(size: int) -> Generated:
    lets = [f"let x{i + 1} = (x{i} + one) % 1000003 in" for i in range(size)]
    return Generated(["let f x0 =", *lets, f"x{size}", "let _ = printInt (f one)"], size + 1)


def statements(size: int) -> Generated:
    checks = [f'assert "" (one + {i} > 0);' for i in range(size)]
    return Generated(["let _ =", *checks, "printInt one"], 1)


def additions(size: int) -> Generated:
    return Generated(["let _ = printInt (0", *["+ one"] * size, ")"], size)


def constructors(size: int) -> Generated:
    return Generated([
        "data T =", *(f"| C{i} of Int" if i % 2 else f"| C{i}" for i in range(size)),
        "let make n = match n with",
        *(f"| {i} => C{i} one" if i % 2 else f"| {i} => C{i}" for i in range(size)),
        "| _ => C0 end",
        "let weigh t = match t with",
        *(f"| C{i} n => n + {i - 1}" if i % 2 else f"| C{i} => {i}" for i in range(size)), "end",
        f"let _ = printInt (foldl (fn sum n => sum + weigh (make n)) 0 (range {size}))",
    ], sum(range(size)))


def live_values(size: int) -> Generated:
    """Objects, made and used by calls, so that each call has to know which the frame owns."""
    return Generated([
        "let rec size xs = match xs with | [] => 0 | _ :: xs => 1 + size xs end",
        "let rec f n = if n < 0 then 1 + f (n + 1) else",
        *(f"let x{i} = range (n + {i % 2}) in" for i in range(size)),
        "0", *(f"+ size x{i}" for i in range(size)),
        "let _ = printInt (f one)",
    ], size + size // 2)


def modules(size: int) -> Generated:
    texts = {f"M{i}": (f"import M{i - 1}\nlet f x = M{i - 1}.f x + 1\n" if i else "let f x = x\n")
             + f"data T = A | B of Int\nlet g t = match t with | A => 0 | B n => n + {i} end\n"
             for i in range(size)}
    uses = [f"+ M{i}.g (M{i}.B one)" for i in range(size)]
    return Generated([f"let _ = printInt (M{size - 1}.f one", *uses, ")"],
                     2 * size + sum(range(size)), texts)


class Shape(NamedTuple):
    what: str
    size: int
    generate: Callable[[int], Generated]


SHAPES = [
    Shape("items in a list literal", 100_000, list_literal),
    Shape("definitions", 50_000, definitions),
    Shape("nested lets", 20_000, nested_lets),
    Shape("statements joined by ;", 20_000, statements),
    Shape("terms joined by +", 20_000, additions),
    Shape("constructors in a type", 2_000, constructors),
    Shape("live values in a function", 2_000, live_values),
    Shape("imported modules", 500, modules),
]
