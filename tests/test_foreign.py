#!/usr/bin/env python3
"""Tests calls of C functions against foreign/library.c, which it builds with $CC or cc.

The environment variable HVM_BUILD names the directory that holds hvm; it defaults to build/.
"""

import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

from run_programs import vm_engines
from test_commands import BUILD, ROOT, CommandTest

TESTS = ROOT / "tests"

# A declaration, its type, the arguments of a call, and the error that stops it.
FAILURES = [
    ("int8_t next_i8(int8_t)", "Int -> Int", "128", "is 128, which does not fit in `int8_t`"),
    ("int8_t next_i8(int8_t)", "Int -> Int", "(-129)", "is -129, which does not fit in `int8_t`"),
    ("int next_i32(int)", "Int -> Int", "2147483648", "parameter 1 of `next_i32` is 2147483648"),
    ("unsigned next_u32(unsigned)", "Int -> Int", "(1 << 32)", "does not fit in `unsigned int`"),
    ("size_t next_u64(size_t)", "Int -> Int", "(-1)", "is -1, which does not fit in `size_t`"),
    ("bool negate(bool)", "Int -> Int", "2", "is 2, which does not fit in `bool`"),
    ("int64_t next_i64(int64_t)", "Int -> Int", "4611686018427387903", "the 63 bits of `Int`"),
    ("uint64_t next_u64(int64_t)", "Int -> Int", "(-2)", "is 18446744073709551615, which"),
    ("int64_t next_i64(int64_t = -0x8000000000000000)", "Unit -> Int", "()",
     "is -9223372036854775807, which"),
    ("float next_float(float)", "Float -> Float", "1.0e39", "does not fit in `float`"),
    ("same_text", "String -> String", r'"a\000b"', "holds a NUL byte"),
    ("same_text", "Option String -> String", "None", "the result of `same_text` is NULL"),
    ("void *node_new(char *, void * = 0)", 'String -> (extern "Node *")', '""', "is NULL"),
    ("int sum_bytes(const char b[n], uint8_t n)", "String -> Int", '(String.repeat 256 \'x\')',
     "parameter 2 of `sum_bytes` is 256"),
    ("int sum_bytes(const char b[3], uint8_t = 3)", "String -> Int", '"ab"', "3 bytes, not 2"),
    ("int memcmp(const void a[n], const void b[n], size_t n)", "String -> String -> Int",
     '"ab" "abc"', "parameter 2 of `memcmp` must have 2 bytes, not 3"),
    ("void fill(out char b[n], int *n, int)", "Int -> Int -> String", "(-1) 0", "cannot have -1"),
    ("void fill(out char b[n], int *n, int)", "Int -> Int -> String", "2 3", "was set to 3"),
    ("void fill(out char b[n], int *n, int)", "Int -> Int -> String", "2 (-1)", "was set to -1"),
    ("absent", "Unit -> Unit", "()", "the C library 'libtest.so' has no function `absent`"),
    ("free(absent) char *copy_text(char *)", "String -> String", '"x"', "no function `absent`"),
]


def build_library(directory: Path) -> None:
    compiler = shlex.split(os.environ.get("CC", "cc"))
    source, library = TESTS / "foreign/library.c", directory / "libtest.so"
    subprocess.run([*compiler, "-shared", "-fPIC", "-O1", source, "-o", library], check=True)


def setUpModule() -> None:
    directory = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(directory.cleanup)
    build_library(Path(directory.name))
    os.environ["LD_LIBRARY_PATH"] = directory.name


class Foreign(CommandTest):
    def test_programs(self) -> None:
        command = [str(TESTS / "run_programs.py"), "--build", str(BUILD), str(TESTS / "foreign")]
        command += [f"--engine={engine}" for engine in vm_engines(BUILD)]
        result = subprocess.run(command, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_failures(self) -> None:
        """Each is placed at the call, not at the declaration."""
        engines = vm_engines(BUILD)
        for declaration, signature, arguments, text in FAILURES:
            definition = f'let f = extern "libtest.so: {declaration}" : {signature}'
            self.write("bad.he", f"import String\n{definition}\nlet _ = f {arguments}\n")
            for engine in engines:
                with self.subTest(declaration=declaration, arguments=arguments, engine=engine):
                    result = self.execute(f"hvm run --engine={engine} bad.he")
                    self.assert_one_error(result, 2, text)
                    self.assertRegex(result.stderr, r"^bad\.he:3:9: ")

    def test_stored_program(self) -> None:
        """It compiles while the library is missing, and runs once that is there."""
        self.write("a.he", 'let f = extern "./libtest.so: int next_i32(int)" : Int -> Int\n'
                           "let _ = printInt (f (-5))\n")
        self.succeed("hvmc a.he")
        self.succeed("hvmc --strip a.he -o stripped.hbc")
        (self.directory / "a.he").unlink()
        missing = self.execute("hvm run a.hbc")
        self.assert_one_error(missing, 2, "cannot load the C library './libtest.so'")
        self.assertRegex(missing.stderr, r"^a\.he:2:19: ")
        build_library(self.directory)
        for engine in vm_engines(BUILD):
            self.assert_prints(f"hvm run --engine={engine} a.hbc", "-4\n")
        self.assert_prints("hvm run stripped.hbc", "-4\n")


if __name__ == "__main__":
    unittest.main()
