#!/usr/bin/env python3
"""Runs check_layers.py on small trees that keep and break each of its rules."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CHECKER = Path(__file__).with_name("check_layers.py")


def check(files: dict[str, str]) -> tuple[int, str]:
    """Writes and compiles the files, and gives the checker's status and its report."""
    with tempfile.TemporaryDirectory() as directory:
        root = Path(directory).resolve()
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text + "\n", encoding="utf-8")
        sources = [name for name in files if name.endswith(".c")]
        for name in sources:
            subprocess.run(["cc", "-I.", "-c", name, "-o", f"{name}.o"], cwd=root, check=True)
        commands = [{"directory": str(root), "file": s, "output": f"{s}.o"} for s in sources]
        (root / "compile_commands.json").write_text(json.dumps(commands), encoding="utf-8")
        command = [sys.executable, str(CHECKER), "--root", str(root), str(root)]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        return result.returncode, result.stderr


def caller(name: str, callee: str) -> str:
    return f"void {callee}(void); void {name}(void) {{ {callee}(); }}"


class Layers(unittest.TestCase):
    def test_a_layered_tree_passes(self) -> None:
        files = {
            "ir/ir.h": "#include <stddef.h>",
            "ir/primitives.h": "",
            "vm/bytecode.h": '#include "ir/primitives.h"',
            "vm/cek/cek.c": '#include "ir/ir.h"\n' + caller("cek", "low"),
            "passes/emit.c": '#include "vm/bytecode.h"\n' + caller("emit", "low"),
            "support/low.c": "void low(void) {}",
        }
        self.assertEqual(check(files), (0, ""))

    def test_forbidden_includes(self) -> None:
        for file, header in [
            ("support/a.h", "ir/ir.h"),
            ("passes/a.h", "vm/machine.h"),
            ("vm/a.h", "ir/ir.h"),
        ]:
            for spelling in (f'"{header}"', f"<{header}>", f'"../{header}"'):
                with self.subTest(file=file, spelling=spelling):
                    report = f"{file}: {Path(file).parent}/ may not include {header}\n"
                    self.assertEqual(check({file: f"#include {spelling}", header: ""}), (1, report))

    def test_a_cycle_of_headers(self) -> None:
        files = {"ir/a.h": '#include "ir/b.h"', "ir/b.h": '#include "a.h"'}
        report = "ir/a.h: is in a cycle; it\n    includes ir/b.h, which\n    includes ir/a.h\n"
        self.assertEqual(check(files), (1, report))

    def test_a_cycle_of_calls(self) -> None:
        files = {"ir/a.c": caller("a", "b"), "ir/b.c": caller("b", "c"), "ir/c.c": caller("c", "a")}
        report = (
            "ir/a.c: is in a cycle; it\n"
            "    uses b of ir/b.c, which\n"
            "    uses c of ir/c.c, which\n"
            "    uses a of ir/a.c\n"
        )
        self.assertEqual(check(files), (1, report))


if __name__ == "__main__":
    unittest.main()
