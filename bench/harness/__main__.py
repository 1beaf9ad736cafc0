"""The command line of `./dev bench`."""

import argparse
import json
import signal
import sys
from dataclasses import asdict
from itertools import product
from pathlib import Path
from typing import Optional, TypeVar

from . import (cliffs, comparison, compile_speed, contestants, javascript, ordinary, passes,
               process, programs, scale, server, shallow)
from .paths import CACHE, DOCS, ROOT
from .progress import note
from .report import Report, replace_section
from .trials import Method

DEFAULTS = {"size": "large", "runs": 5, "timeout": 120}
MODE_DEFAULTS: dict[str, dict[str, object]] = {
    "passes": {"size": "medium", "runs": 2, "timeout": 3},
    "cliffs": {"timeout": 5},
}

Program = TypeVar("Program", programs.Program, ordinary.Program)


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./dev bench", description="Measures HVM beside the peers that are on PATH.")
    modes = parser.add_mutually_exclusive_group()
    modes.add_argument("--passes", dest="mode", action="store_const", const="passes",
                       default="comparison", help="measure what each optional pass is worth")
    modes.add_argument("--ordinary", dest="mode", action="store_const", const="ordinary",
                       help="time ordinary programs beside their twins in OCaml or C")
    modes.add_argument("--cliffs", dest="mode", action="store_const", const="cliffs",
                       help="compare two wordings of the same program, at two sizes")
    modes.add_argument("--compile", dest="mode", action="store_const", const="compile",
                       help="time the compiler and the translator on large generated programs")
    modes.add_argument("--scale", dest="mode", action="store_const", const="scale",
                       help="time programs that are large in one way, at two sizes")
    modes.add_argument("--shallow", dest="mode", action="store_const", const="shallow",
                       help="compare deep and shallow handlers")
    modes.add_argument("--server", dest="mode", action="store_const", const="server",
                       help="load the example web server, beside Node's")
    modes.add_argument("--js", dest="mode", action="store_const", const="js",
                       help="measure the JavaScript target, beside Effekt's")
    add = parser.add_argument
    add("-n", "--runs", type=positive, metavar="N",
        help="keep the best of N runs (default: 5, or 2 with --passes)")
    add("-s", "--suites", metavar="NAME,...",
        help=f"only these of {', '.join(programs.SUITES)}; with --ordinary, only these folders")
    add("-p", "--programs", metavar="NAME,...", help="only these programs, or pairs")
    add("--folder", type=Path, help="with --ordinary, take the programs from this folder")
    add("-c", "--contestants", metavar="NAME,...",
        help="only these engines, eff and peers, as in interp,eff,koka")
    add("--size", choices=["small", "medium", "large"],
        help="the inputs (default: large, or medium with --passes)")
    add("--timeout", type=positive, metavar="SECONDS",
        help="stop a run after this long (default: 120; 3 with --passes, 5 with --cliffs)")
    add("--cpu-time", action="store_true",
        help="with --ordinary or --cliffs, count CPU time, which suits a busy machine")
    add("--rebuild", action="store_true", help="compile the peers' programs again, to time that")
    add("--markdown", action="store_true", help="print the tables as Markdown")
    add("--update-docs", action="store_true", help="put the report in docs/benchmarks.md")
    given = parser.parse_args()
    if given.folder and given.mode != "ordinary":
        parser.error("--folder needs --ordinary")
    if given.mode in ("ordinary", "cliffs"):
        if given.size not in (None, "large"):
            parser.error(f"--{given.mode} has no {given.size} inputs")
    elif given.cpu_time:
        parser.error("--cpu-time needs --ordinary or --cliffs")
    parser.set_defaults(**(DEFAULTS | MODE_DEFAULTS.get(given.mode, {})))
    return parser.parse_args()


def select(chosen: Optional[str], known: list[str], kind: str) -> list[str]:
    names = chosen.split(",") if chosen else known
    for name in names:
        if name not in known:
            raise process.Failure(f"there is no {kind} {name!r}; choose from {', '.join(known)}")
    return names


def narrow(everything: list[Program], options: argparse.Namespace) -> list[Program]:
    suites = select(options.suites, list(dict.fromkeys(p.suite for p in everything)), "suite")
    names = select(options.programs, [program.name for program in everything], "program")
    chosen = [p for p in everything if p.suite in suites and p.name in names]
    if not chosen:
        raise process.Failure("none of those programs is in those suites")
    return chosen


def chosen_programs(options: argparse.Namespace) -> list[programs.Program]:
    return narrow(javascript.suite() if options.mode == "js" else programs.load(), options)


def chosen_contestants(options: argparse.Namespace) -> list[contestants.Contestant]:
    ours, peers = contestants.ours(), contestants.peers()
    if options.mode == "js":
        ours, peers = [contestants.JavaScript()], [contestants.EffektJavaScript()]
    names = select(options.contestants, [c.name for c in [*ours, *peers]], "contestant")
    chosen = [contestant for contestant in ours if contestant.name in names]
    for peer in (peer for peer in peers if peer.name in names):
        if peer.find():
            chosen.append(peer)
        else:
            note(peer.absence)
    return chosen


def chosen_engine(options: argparse.Namespace) -> contestants.Engine:
    names = select(options.contestants, [e.name for e in contestants.engines()], "engine")
    return contestants.Engine(names[0])


def compare(options: argparse.Namespace) -> Report:
    chosen, entrants = chosen_programs(options), chosen_contestants(options)
    for peer, program in product(entrants, chosen):
        if options.rebuild and isinstance(peer, contestants.CompiledPeer):
            peer.forget(program.name)
    race = javascript.measure if options.mode == "js" else comparison.measure
    return race(chosen, entrants, options.size, options.runs, options.timeout)


def measure(options: argparse.Namespace) -> Report:
    size, runs, timeout = options.size, options.runs, options.timeout
    method = Method(runs, timeout, options.cpu_time)
    if options.mode == "compile":
        return compile_speed.measure(runs, timeout)
    if options.mode == "scale":
        return scale.measure(runs, timeout)
    if options.mode == "shallow":
        tasks = select(options.programs, shallow.programs(), "program")
        return shallow.measure(tasks, chosen_engine(options), size, runs, timeout)
    if options.mode == "ordinary":
        chosen = narrow(ordinary.load(options.folder or ordinary.FOLDER), options)
        return ordinary.measure(chosen, chosen_engine(options), method)
    if options.mode == "cliffs":
        pairs = select(options.programs, cliffs.names(), "pair")
        return cliffs.measure(pairs, chosen_engine(options), method)
    if options.mode == "server":
        return server.measure(chosen_engine(options), size, runs, timeout)
    if options.mode == "passes":
        engine = chosen_engine(options).name
        return passes.measure(chosen_programs(options), engine, size, runs, timeout)
    return compare(options)


def save(report: Report, mode: str) -> None:
    data = {"notes": report.notes, "results": report.data, "failures": report.failures,
            "targets": [asdict(target) for target in report.targets]}
    files = {"json": json.dumps(data, indent=1) + "\n",
             "md": report.render(markdown=True) + "\n", "svg": report.chart}
    CACHE.mkdir(parents=True, exist_ok=True)
    for extension, text in files.items():
        if text:
            path = CACHE / f"{mode}.{extension}"
            path.write_text(text)
            note(f"Wrote {path.relative_to(ROOT)}")


def update_docs(report: Report, mode: str) -> None:
    text = report.render(markdown=True)
    if report.chart:
        (DOCS / "benchmarks.svg").write_text(report.chart)
        text = f"![Run times as ratios](benchmarks.svg)\n\n{text}"
    page = DOCS / "benchmarks.md"
    page.write_text(replace_section(page.read_text(), mode, text))
    note(f"Updated {page.relative_to(ROOT)}")


def main() -> int:
    options = parse_options()
    process.lift_stack_limit()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # unwinding stops the child too
    report = measure(options)
    print(report.render(options.markdown), end="\n\n", flush=True)
    save(report, options.mode)
    if report.failures:
        return 1
    if options.update_docs:
        update_docs(report, options.mode)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except process.Failure as failure:
        sys.exit(f"bench: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
