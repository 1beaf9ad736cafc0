#!/usr/bin/env python3
"""Tests the highlighting under editors/ against the lexers, and Vim's in Vim itself."""

import json
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

from test_commands import ROOT, TIMEOUT_SECONDS

VSCODE = ROOT / "editors/vscode"
EXTENSIONS = {"helium": "he", "eff": "eff", "algeff": "rkt"}

# Each is a file under frontend/, and a pattern for its table of spellings.
TABLES = {
    "helium": [("helium/syntax/token.h", r"#define RESERVED_TOKENS.*?\n\n")],
    "eff": [
        ("eff/syntax/lexer.c", r"reserved\[\].*?};"),
        ("eff/syntax/lexer.c", r"operator_words\[\].*?};"),
    ],
    "algeff": [
        ("algeff/lexer.h", r"#define ALGEFF_FIXED_TOKENS.*?\n\n"),
        ("algeff/lexer.c", r"spellings\[\].*?;"),
        ("algeff/term.h", r"#define ALGEFF_BUILTINS.*?\n\n"),
    ],
}

# Writes the file's type, and then the highlight group at the start of each line.
VIM_REPORT = (
    "call writefile([&filetype] + map(range(1, line('$')),"
    " {_, n -> synIDattr(synID(n, 1, 1), 'name')}), 'report')"
)


def keywords(language: str) -> list[str]:
    words = []
    for file, pattern in TABLES[language]:
        table = re.findall(pattern, (ROOT / "frontend" / file).read_text("utf-8"), re.DOTALL)[0]
        spellings = re.sub(r'(X\(\w+, "[^"]*").*', r"\1", table)  # a row's first string
        words += re.findall(r'"(\w+\??)"', spellings)
    assert "handle" in words
    return words


def read_json(name: str) -> Any:
    return json.loads((VSCODE / name).read_text("utf-8"))


class VsCode(unittest.TestCase):
    def test_the_grammars_know_every_keyword(self) -> None:
        grammars = read_json("package.json")["contributes"]["grammars"]
        self.assertCountEqual([grammar["language"] for grammar in grammars], TABLES)
        for grammar in grammars:
            # Python cannot read Oniguruma's \h and \p, which no rule for keywords needs.
            rules = [rule["match"] for rule in read_json(grammar["path"])["patterns"]
                     if re.match("keyword|storage|support|.*language", rule.get("name", ""))]
            for word in keywords(grammar["language"]):
                with self.subTest(language=grammar["language"], word=word):
                    self.assertTrue(any(re.fullmatch(rule, word) for rule in rules))

    def test_each_language_has_comments_and_none_claims_racket(self) -> None:
        for language in read_json("package.json")["contributes"]["languages"]:
            self.assertIn("comments", read_json(language["configuration"]))
            self.assertNotIn(".rkt", language.get("extensions", []))


@unittest.skipUnless(shutil.which("vim"), "it needs Vim")
class Vim(unittest.TestCase):
    def view(self, name: str, lines: list[str]) -> list[str]:
        with tempfile.TemporaryDirectory() as directory:
            Path(directory, name).write_text("\n".join(lines) + "\n", "utf-8")
            setup = f"set encoding=utf-8 | let &runtimepath .= ',{ROOT}/editors/vim'"
            subprocess.run(
                ["vim", "-Nes", "-u", "NONE", "-i", "NONE", "--cmd", setup,
                 "--cmd", "filetype plugin on | syntax on", "-c", VIM_REPORT, "-c", "quit", name],
                stdin=subprocess.DEVNULL, cwd=directory, check=True, timeout=TIMEOUT_SECONDS,
            )
            return Path(directory, "report").read_text().splitlines()

    def test_it_knows_every_keyword(self) -> None:
        for language, extension in EXTENSIONS.items():
            words = keywords(language)
            lines = ["#lang algeff", *words, *(f"{word}x" for word in words if word.islower())]
            kind, _, *groups = self.view(f"p.{extension}", lines)
            self.assertEqual(kind, language)
            for line, group in zip(lines[1:], groups):
                with self.subTest(language=language, line=line):
                    self.assertEqual(group not in ("", f"{language}Type"), line in words)

    def test_comments_and_literals_end_where_the_lexer_ends_them(self) -> None:
        rows = [
            ("(* (* *) // *)", "Block"), ("let *)", "Block"), ("let", "Keyword"),
            ("//= 1", "Operator"), ("// (*", "Comment"), ("'\"'", "Character"),
            ('"\\" (*', "String"), ('let"', "String"), ("`s", "Instance"), ("0x2A", "Number"),
        ]
        expected = ["helium", *(f"helium{group}" for _, group in rows)]
        self.assertEqual(self.view("p.she", [line for line, _ in rows]), expected)

    def test_it_takes_only_its_own_files(self) -> None:
        self.assertEqual(self.view("script", ["#!/usr/bin/env hvm"])[0], "helium")
        self.assertEqual(self.view("script.eff", ["#!/usr/bin/env hvm"])[0], "eff")
        self.assertNotEqual(self.view("script", ["#!/bin/sh"])[0], "helium")
        self.assertIn(self.view("p.rkt", ["#lang racket"])[0], ("scheme", "racket"))


if __name__ == "__main__":
    unittest.main()
