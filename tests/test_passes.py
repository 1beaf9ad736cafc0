#!/usr/bin/env python3
"""Tests that no optional pass can vanish unnoticed.

Each has a program of its name in programs/passes/, which must fail once that pass is disabled.
The environment variable HVM_BUILD names the directory that holds hvm; it defaults to build/.
"""

import re
import unittest

from run_programs import INTERPRETER, Run, find_tests, judge
from test_commands import BUILD, ROOT, CommandTest


class Passes(CommandTest):
    def test_disabling_any_optional_pass_fails_its_program(self) -> None:
        names = re.findall(r"(?m)^(\S+) +-O[12] ", self.succeed("hvmc --list-passes").stdout)
        self.assertIn("simplify", names)
        for name in names:
            with self.subTest(name):
                paths = (ROOT / "tests/programs/passes").glob(name.replace("-", "_") + ".*")
                test, = find_tests(list(paths), self.directory)
                run = Run(test, BUILD, INTERPRETER, "-O2")
                self.assertEqual(judge(run).faults, [])
                test.settings.setdefault("flags", []).append(f"--disable-pass={name}")
                self.assertRegex("\n".join(judge(run).faults), r"\A(ir: |expected .*, but it is)")


if __name__ == "__main__":
    unittest.main()
