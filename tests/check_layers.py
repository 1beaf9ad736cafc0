#!/usr/bin/env python3
"""Checks the layering of the C sources.

A folder includes only what ALLOWED gives it, headers form no cycle of includes, and source files
form no cycle of calls. A file calls another when its object uses a symbol that the other's
defines, so taking a function's address counts, and so does an inline function's call.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

# What a folder may include besides itself, as in the table of docs/internals.md. A file follows
# the longest entry that it lies under.
ALLOWED = {
    "cli/": ("frontend/", "passes/", "ir/", "vm/", "gc/", "support/"),
    "frontend/": ("ir/", "support/"),
    "passes/": ("ir/", "vm/bytecode.h", "support/"),
    "ir/": ("support/",),
    "vm/": ("gc/", "support/", "ir/primitives.h"),
    "vm/cek/": ("vm/", "gc/", "support/", "ir/"),
    "gc/": ("support/",),
    "support/": (),
}

INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)

# For each file, the files that it depends on, each with the reason.
Graph = dict[str, dict[str, str]]


def folder_of(file: str) -> str:
    return max((folder for folder in ALLOWED if file.startswith(folder)), key=len, default="")


def include_graph(root: Path) -> Graph:
    """The includes that name a file of the tree; the system's and generated ones are left out."""
    graph: Graph = {}
    for path in sorted({path for folder in ALLOWED for path in (root / folder).rglob("*.[ch]")}):
        includes = graph[os.path.relpath(path, root)] = {}
        for name in INCLUDE.findall(path.read_text(encoding="utf-8")):
            found = [base / name for base in (path.parent, root) if (base / name).is_file()]
            if found:
                includes[os.path.relpath(found[0], root)] = "includes"
    return graph


def forbidden_includes(includes: Graph) -> Iterator[str]:
    for file, headers in includes.items():
        folder = folder_of(file)
        for header in headers:
            if not header.startswith((folder, *ALLOWED[folder])):
                yield f"{file}: {folder} may not include {header}"


def objects_of(root: Path, build: Path) -> dict[str, Path]:
    """The object of each source file that the build has compiled."""
    objects = {}
    for command in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        directory = Path(command["directory"])
        file = os.path.relpath(directory / command["file"], root)
        if folder_of(file):
            objects[file] = directory / command["output"]
    return objects


def symbols(object_file: Path, which: str) -> list[str]:
    command = ["nm", "--extern-only", "--format=just-symbols", which, str(object_file)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()


def call_graph(objects: dict[str, Path]) -> Graph:
    home = {name: file for file in objects for name in symbols(objects[file], "--defined-only")}
    return {
        file: {
            home[name]: f"uses {name} of"
            for name in symbols(objects[file], "--undefined-only")
            if name in home
        }
        for file in sorted(objects)
    }


def cycles(graph: Graph) -> Iterator[str]:
    """One cycle for each edge that leads a depth-first walk back onto its own path."""
    finished: set[str] = set()

    def walk(path: list[str]) -> Iterator[str]:
        for target in graph.get(path[-1], {}):
            if target in path:
                cycle = [*path[path.index(target):], target]
                steps = (f"\n    {graph[a][b]} {b}" for a, b in zip(cycle, cycle[1:]))
                yield f"{target}: is in a cycle; it" + ", which".join(steps)
            elif target not in finished:
                yield from walk([*path, target])
        finished.add(path[-1])

    for file in graph:
        if file not in finished:
            yield from walk([file])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a build directory where hvm and hvmc are built")
    parser.add_argument("--root", type=Path, default=Path(__file__).parent.parent)
    options = parser.parse_args()
    root = options.root.resolve()
    includes = include_graph(root)
    calls = call_graph(objects_of(root, options.build))
    faults = [*forbidden_includes(includes), *cycles(includes), *cycles(calls)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
