#!/usr/bin/env python3
"""Feeds damaged input to the front ends and the bytecode loader, under libFuzzer and sanitizers.

A crash, an internal error, a leak, a slow input and runaway memory are all findings. Each target
stops at its first, and saves the input; to see it again, give that file to the target. Seeds come
from the tests and examples, and the inputs that a run adds are kept for the next.
"""

import argparse
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
EXTENSIONS = {"helium": ".he", "eff": ".eff", "algeff": ".rkt"}
TARGETS = [*EXTENSIONS, "hbc"]
COMPILED_SEEDS = 40  # of each language
STACK_BYTES = 512 << 20  # the compiler expects a deep stack
FUZZER_OPTIONS = ["-max_len=8192", "-timeout=10", "-rss_limit_mb=2048", "-close_fd_mask=3",
                  "-verbosity=0", "-print_final_stats=1"]


def programs(extension: str) -> list[Path]:
    return sorted(path for folder in ("tests/programs", "examples")
                  for path in (ROOT / folder).rglob("*" + extension))


def write_bytecode_seeds(build: Path, seeds: Path) -> None:
    shutil.copytree(ROOT / "tests/stored", seeds, dirs_exist_ok=True)
    for extension in EXTENSIONS.values():
        paths = programs(extension)
        for index, path in enumerate(paths[::max(1, len(paths) // COMPILED_SEEDS)]):
            options = ["--strip"] if index % 2 else ["-O1", "-I", "."]
            # Some programs test compile errors, and give no seed.
            subprocess.run([build / "hvmc", *options, path.name, "-o", seeds / f"{path.name}.hbc"],
                           cwd=path.parent, capture_output=True)


def write_seeds(name: str, build: Path, seeds: Path) -> None:
    if name in EXTENSIONS:
        for index, path in enumerate(programs(EXTENSIONS[name])):
            shutil.copy(path, seeds / str(index))
    else:
        write_bytecode_seeds(build, seeds)


def survives(name: str, arguments: argparse.Namespace) -> bool:
    corpus = arguments.fuzzers / "corpus" / name
    corpus.mkdir(parents=True, exist_ok=True)
    print(f"{name}: fuzzing for {arguments.minutes:g} min", flush=True)
    with tempfile.TemporaryDirectory() as seeds:
        write_seeds(name, arguments.build.resolve(), Path(seeds))
        status = subprocess.call([
            arguments.fuzzers / "tests/libfuzzer" / f"fuzz-{name}", *FUZZER_OPTIONS,
            f"-dict={HERE / name}.dict", f"-artifact_prefix={arguments.fuzzers / name}-",
            f"-max_total_time={max(1, round(arguments.minutes * 60))}", corpus, seeds])
    print(f"{name}: {'FAILED' if status else 'nothing found'}", flush=True)
    return status == 0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--parsers", nargs="?", choices=TARGETS, help="the target to run; default: each in turn")
    add("--minutes", type=float, default=2, metavar="N", help="for each (default: %(default)s)")
    add("--build", type=Path, default=ROOT / "build", metavar="DIR", help="where hvmc is")
    add("--fuzzers", type=Path, default=ROOT / "build-fuzz", metavar="DIR",
        help="a build with -Dfuzzers=true; corpora and findings are saved there too")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    most = resource.getrlimit(resource.RLIMIT_STACK)[1]
    stack = STACK_BYTES if most == resource.RLIM_INFINITY else min(STACK_BYTES, most)
    resource.setrlimit(resource.RLIMIT_STACK, (stack, most))
    names = [arguments.parsers] if arguments.parsers else TARGETS
    return 0 if all([survives(name, arguments) for name in names]) else 1


if __name__ == "__main__":
    sys.exit(main())
