#!/usr/bin/env python3
"""Writes the trace page as one file, with its style and script: bundle.py OUTPUT HTML CSS JS"""

import sys
from pathlib import Path


def main(output: str, *files: str) -> None:
    html, style, script = (Path(file).read_text(encoding="utf-8") for file in files)
    html = html.replace('<link rel="stylesheet" href="page.css">', f"<style>\n{style}</style>")
    html = html.replace('<script src="page.js">', f"<script>\n{script}")
    Path(output).write_text(html, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
