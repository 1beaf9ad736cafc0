#!/usr/bin/env python3
"""Tests when a program's output reaches a pipe, on each engine and level.

The environment variable HVM_BUILD names the directory that holds `hvm`; it defaults to build/.
"""

import os
import select
import subprocess
import unittest
from itertools import product

from test_commands import BUILD, TIMEOUT_SECONDS, CommandTest

IMPORTS = "import Failure\nimport File\nimport Option\nimport String\nimport Sys\n"
READS = [
    "stringOfInt (readInt ())",
    "readLine ()",
    "String.trim (input stdin 2)",
    "handle String.trim (File.input stdin 2) with Failure.orStop",
    'handle Option.withDefault "" (File.inputLine stdin) with Failure.orStop',
]


class Flushing(CommandTest):
    def commands(self, name: str) -> list[list[str]]:
        engines = self.succeed("hvm engines").stdout.split()
        return [[str(BUILD / "hvm"), "run", level, f"--engine={engine}", name]
                for engine, level in product(engines, ("-O0", "-O2"))]

    def start(self, command: list[str]) -> "subprocess.Popen[bytes]":
        """Standard output and standard error share one pipe, which shows their order."""
        process = subprocess.Popen(command, cwd=self.directory, bufsize=0, stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def assert_prompts(self, name: str, text: str, count: int, ending: bytes) -> None:
        """Prompt N is "N?". It is answered with N, and only once it has arrived."""
        self.write(name, text)
        for command in self.commands(name):
            process = self.start(command)
            assert process.stdin and process.stdout
            for number in range(count):
                is_ready = select.select([process.stdout], [], [], TIMEOUT_SECONDS)[0]
                self.assertTrue(is_ready, f"{command}: no prompt {number}")
                self.assertEqual(os.read(process.stdout.fileno(), 99), b"%d?" % number, command)
                process.stdin.write(b"%d\n" % number)
            self.assertEqual(process.communicate(timeout=TIMEOUT_SECONDS)[0], ending, command)
            self.assertEqual(process.returncode, 0, command)

    def assert_ends(self, name: str, text: str, output: str, status: int) -> None:
        """`output` is a regular expression for how the two streams start."""
        self.write(name, text)
        for command in self.commands(name):
            with self.subTest(text=text, command=command):
                process = self.start([*command[:2], "--max-memory=1M", *command[2:]])
                both, _ = process.communicate(timeout=TIMEOUT_SECONDS)
                self.assertRegex(both.decode(), rf"\A{output}")
                self.assertEqual(process.returncode, status)

    def test_a_prompt_precedes_each_kind_of_read(self) -> None:
        asks = ", ".join(f'(printStr "{number}?"; {read})' for number, read in enumerate(READS))
        program = f"{IMPORTS}let _ = printStr (String.concat [{asks}])"
        self.assert_prompts("p.he", program, len(READS), b"01234")

    def test_a_prompt_precedes_a_read_in_eff(self) -> None:
        program = 'perform (Print "0?"); perform Read'
        self.assert_prompts("p.eff", program, 1, b'- : string = "0"\n')

    def test_output_precedes_each_kind_of_ending(self) -> None:
        for ending, message, status in [
            ("()", r"\Z", 0),
            ("Sys.exit 7", r"\Z", 7),
            ('ignore (String.get 0 "")', r"\S+ error: index 0", 2),
            ("printIntList (range 10000000)", r"\S+ error: out of memory", 2),
            ('runtimeError "no"', "Runtime error raised: no", 3),
            ('assertFalse "no"', "Assertion failed: no", 4),
        ]:
            program = f'{IMPORTS}let _ = printStr "so far "; {ending}'
            self.assert_ends("p.he", program, f"so far {message}", status)

    def test_output_precedes_an_error_in_eff(self) -> None:
        self.assert_ends("p.eff", 'perform (Print "so far "); 1 / 0', "so far .*[Dd]ivision", 1)


if __name__ == "__main__":
    unittest.main()
