#!/usr/bin/env python3
"""Tests that a C library's signal handler, such as a profiler's, leaves a running program alone.

The environment variable HVM_BUILD names the directory that holds hvm; it defaults to build/.
"""

import os
import shlex
import subprocess
import unittest
from unittest import mock

from test_commands import ROOT, CommandTest

NOT_YET, BY_SIGACTION, BY_SIGNAL, BY_ISO_SIGNAL, UNHOOKED = range(5)  # see foreign/ticker.c

START = 'let start = extern "./libticker.so: int start_ticking(int)" : Int ->[IO] Int\n'
SEARCH = """\
let rec bits `c n = if n = 0 then [] else (if Choice.flip () then n else 0) :: bits (n - 1)
let _ = printInt handle bits 21 with Choice.count
"""


class SignalHandlers(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        compiler = shlex.split(os.environ.get("CC", "cc"))
        subprocess.run([*compiler, "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", "libticker.so",
                        ROOT / "tests/foreign/ticker.c"], cwd=self.directory, check=True)

    def assert_searches(self, *ways: int) -> None:
        calls = "".join(f"let _ = start {way}\n" for way in ways)
        self.write("p.he", "import Choice\n" + (START if ways else "") + calls + SEARCH)
        self.assert_prints("hvm run p.he", f"{1 << 21}\n")

    def test_installed_by_a_later_call(self) -> None:
        for way in (BY_SIGACTION, BY_SIGNAL, BY_ISO_SIGNAL):
            with self.subTest(way):
                self.assert_searches(NOT_YET, way)

    def test_installed_past_the_hooks_by_a_first_call(self) -> None:
        self.assert_searches(UNHOOKED)

    def test_installed_by_a_preloaded_library(self) -> None:
        for way in (BY_SIGACTION, UNHOOKED):
            variables = {"LD_PRELOAD": "./libticker.so", "TICKER_WAY": str(way)}
            with self.subTest(way), mock.patch.dict(os.environ, variables):
                self.assert_searches()


if __name__ == "__main__":
    unittest.main()
