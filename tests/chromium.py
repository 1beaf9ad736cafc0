"""Loads pages in headless Chromium. CHROMIUM names the browser if it is not `chromium`."""

import os
import shutil
import subprocess
import unittest
from pathlib import Path

from test_commands import TIMEOUT_SECONDS

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
).split()


def load_page(page: Path, fragment: str = "") -> str:
    """The page's markup once its scripts have run. The browser's profile goes beside it."""
    command = [os.environ.get("CHROMIUM", "chromium"), *FLAGS]
    if "CHROMIUM" not in os.environ and not shutil.which("chromium"):
        raise unittest.SkipTest("it needs Chromium")
    command += ["--no-sandbox"] if os.geteuid() == 0 else []
    command += [f"--user-data-dir={page.parent / 'profile'}", "--dump-dom"]
    command += [page.as_uri() + fragment]
    result = subprocess.run(command, capture_output=True, check=True, timeout=TIMEOUT_SECONDS)
    return result.stdout.decode()
