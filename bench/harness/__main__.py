"""The command line of `./dev bench`."""

import argparse
import sys

from . import compile_speed, process

parser = argparse.ArgumentParser(prog="./dev bench")
parser.add_argument("--compile", action="store_true", required=True, help="time the compiler")
parser.add_argument("-n", "--runs", type=int, default=5, help="keep the best of this many runs")
try:
    print(compile_speed.measure(parser.parse_args().runs, 120).render(markdown=False))
except process.Failure as failure:
    sys.exit(f"bench: {failure}")
