#!/usr/bin/env python3
"""Tests calls of C functions against foreign/library.c, which it builds with $CC or cc.

The environment variable HVM_BUILD names the directory that holds hvm; it defaults to build/.
"""

import ctypes.util
import os
import shlex
import sqlite3
import subprocess
import tempfile
import unittest
from contextlib import closing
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

SQLITE = ROOT / "examples/sqlite"
SQLITE_PRELUDE = """
import Float
import List
import Sqlite
import Sys
open Sqlite
let show value =
  match value with
  | Null => "Null"
  | Integer n => "Integer " ++ stringOfInt n
  | Real x => "Real " ++ Float.toString x
  | Text text => "Text " ++ text
  | Blob bytes => "Blob " ++ bytes
  end
let printRows rows = List.iter (List.iter (fn value => printStr (show value ++ "\\n"))) rows
let handle with | error message => printStr ("error: " ++ message ++ "\\n"); Sys.exit 0 end
"""
# A value, and how `show` gives it.
SQLITE_VALUES: list[tuple[object, str]] = [
    (None, "Null"),
    *((n, f"Integer {n}") for n in (0, -1, 2**53 + 1, 2**62 - 1, -2**62)),
    *((x, f"Real {x}") for x in (1.0, 0.1 + 0.2, float("inf"))),
    *((text, f"Text {text}") for text in ("", "12", "a\0b\0", "żółw 水 🜁", "é" * 100_000)),
    *((text.encode(), f"Blob {text}") for text in ("", "\0", "odd", "żółw\0水")),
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

    def test_floats_of_format_3(self) -> None:
        """Code from before floats were packed counts each as an object, and so must get boxes."""
        self.write("old.hbc", (TESTS / "foreign/float_bits_format3.hbc").read_bytes())
        for engine in set(vm_engines(BUILD)) - {"cek"}:
            self.assert_prints(f"hvm run --verify --engine={engine} old.hbc", "4096\n")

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


@unittest.skipUnless(ctypes.util.find_library("sqlite3"), "it needs SQLite")
class SqliteExample(CommandTest):
    """Python's own binding makes the databases, and reads what the example has written."""

    def run_on_each_engine(self, body: str, output: str) -> None:
        self.write("use.he", f"{SQLITE_PRELUDE}let _ = {body}\n")
        for engine in vm_engines(BUILD):
            self.assert_prints(f"hvm run --engine={engine} -I {SQLITE} use.he", output)

    def test_values_are_read_and_bound_in_every_encoding(self) -> None:
        values = [value for value, _ in SQLITE_VALUES]
        for encoding in ("UTF-8", "UTF-16le", "UTF-16be"):
            with self.subTest(encoding), closing(sqlite3.connect(self.directory / encoding)) as db:
                db.execute(f"pragma encoding = '{encoding}'")
                db.execute("create table original (x)")
                db.executemany("insert into original values (?)", zip(values))
                db.commit()
                self.run_on_each_engine(
                    f'let db = connect "{encoding}" in let run sql values = query db sql values in '
                    'let rows = run "select x from original" [] in printRows rows; '
                    'ignore (run "drop table if exists copy; create table copy (x)" []); '
                    'ignore (List.map (run "insert into copy values (?)") rows)',
                    "".join(f"{shown}\n" for _, shown in SQLITE_VALUES))
                copied = [value for value, in db.execute("select x from copy")]
                self.assertEqual(list(map(repr, copied)), list(map(repr, values)))

    def test_an_integer_beyond_63_bits_keeps_its_digits(self) -> None:
        for number in (2**62, -2**62 - 1, 2**63 - 1, -2**63):
            with self.subTest(number):
                self.run_on_each_engine(
                    f'let db = connect ":memory:" in let rows = query db "select {number}" [] in '
                    f'printRows (rows @ query db "select cast(? as integer) = {number}" '
                    '(List.concat rows))', f"Text {number}\nInteger 1\n")

    def test_failures_can_be_handled(self) -> None:
        for path, sql, message in [
            ("a\\000b", "", "the path holds a NUL byte"),
            (":memory:", "select 1;\\000select 2", "the SQL holds a NUL byte"),
            ("absent/db", "", "unable to open database file"),
            (":memory:", "pragma hard_heap_limit = 9000000; select zeroblob(90000000)",
             "out of memory"),
        ]:
            with self.subTest(message):
                self.run_on_each_engine(f'printRows (query (connect "{path}") "{sql}" [])',
                                        f"error: {message}\n")


if __name__ == "__main__":
    unittest.main()
