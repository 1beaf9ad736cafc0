"""Where the harness finds things and keeps things."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ROOT / "bench"
DOCS = ROOT / "docs"
CACHE = ROOT / "build/bench"
HVM = str(ROOT / "build/hvm")
HVMC = str(ROOT / "build/hvmc")
