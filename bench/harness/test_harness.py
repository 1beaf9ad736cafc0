"""Tests of the arithmetic, the verdicts and the measuring, for `./dev test`."""

import io
import tempfile
import unittest
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path

from . import (cliffs, compile_speed, eff, javascript, ordinary, process, programs, server, shallow,
               shapes, targets)
from .comparison import Entry, in_rounds
from .contestants import EffektJavaScript, JavaScript, engines
from .paths import DOCS, HVM, SOURCES
from .report import replace_section
from .results import Measurement, Results, Row, floored_ratio, mean
from .trials import Method, Trial


def row(**seconds: float) -> Row:
    return {who: Measurement([2 * time, time], 1000) for who, time in seconds.items()}


def community(**seconds: float) -> Results:
    rows = {p.name: row(**seconds) for p in programs.load() if p.suite == "community"}
    return Results({who: who for who in seconds}, {"community": rows})


def verdicts(results: Results, words: str) -> list[bool]:
    return [target.met for target in targets.judge(results) if words in target.goal]


class Arithmetic(unittest.TestCase):
    def test_short_times_count_as_the_floor(self) -> None:
        self.assertAlmostEqual(floored_ratio(0.001, 2), 0.01)
        self.assertEqual(floored_ratio(0.019, 0.001), 1)

    def test_means_are_geometric_and_complete(self) -> None:
        self.assertAlmostEqual(mean([0.5, 8]) or 0, 2)
        self.assertIsNone(mean([0.5, None]))
        self.assertIsNone(mean([]))


class Verdicts(unittest.TestCase):
    def test_a_mean_is_judged_against_its_limit(self) -> None:
        self.assertEqual(verdicts(community(interp=0.5, koka=1), "community suite"), [True])
        self.assertEqual(verdicts(community(interp=0.6, koka=1), "community suite"), [False])

    def test_part_of_a_suite_is_not_judged(self) -> None:
        results = community(interp=0.5, koka=1)
        del results.suites["community"]["nqueens"]
        self.assertEqual(verdicts(results, "community suite"), [])

    def test_one_slower_program_misses_the_target_for_that_peer(self) -> None:
        results = community(native=0.5, effekt=0.5, ocaml=0.6)
        self.assertEqual(verdicts(results, "slower than"), [True, True])
        results.rows()["nqueens"].update(row(effekt=0.49))
        self.assertEqual(verdicts(results, "slower than"), [False, True])

    def test_no_program_is_slower_below_the_floor(self) -> None:
        self.assertEqual(verdicts(community(native=0.019, effekt=0.002), "slower than"), [True])

    def test_a_single_program_has_its_own_limit(self) -> None:
        for seconds, met in [(0.34, True), (0.36, False)]:
            self.assertEqual(verdicts(community(native=seconds, koka=1), "fibonacci"), [met])

    def test_small_memory_is_excused(self) -> None:
        results = community(interp=1, koka=1)
        for peak, met in [(9_000_000, True), (11_000_000, False)]:
            results.rows()["nqueens"]["interp"].peak_bytes = peak
            self.assertEqual(verdicts(results, "memory"), [met])


class EffPrograms(unittest.TestCase):
    def test_the_mean_is_judged_against_koka(self) -> None:
        self.assertEqual(verdicts(community(eff=0.39, koka=1), "in Eff"), [True])
        self.assertEqual(verdicts(community(eff=0.41, koka=1), "in Eff"), [False])
        self.assertEqual(verdicts(community(eff=0.39, native=1), "in Eff"), [])

    def test_only_the_last_command_is_replaced(self) -> None:
        self.assertEqual(eff.with_size("a\n;;\nb\n;;\nrun 5\n(* expect: 0 *)\n", "run n", 7),
                         "a\n;;\nb\n;;\nlet n = 7 + perform (RandomInt 1) in run n\n")

    def test_the_answer_is_the_last_value(self) -> None:
        for output, answer in [("val n : int = 1\n- : int = 57", "57"), ("odd", "odd"), ("", "")]:
            self.assertEqual(eff.last_value(process.Run(output, 1)).output, answer)

    def test_every_program_ends_with_a_call_to_replace(self) -> None:
        names = [f"eff/{p.name}" for p in programs.load() if p.suite == "community"]
        names += [f"shallow/{task.program}_{kind}"
                  for task in shallow.TASKS["large"] for kind in shallow.KINDS]
        for name in names:
            self.assertRegex((SOURCES / f"{name}.eff").read_text(), r"\n;;\nrun \d+\n")


class ShallowHandlers(unittest.TestCase):
    def verdicts(self, seconds: float, peak_bytes: int) -> list[bool]:
        long = {"shallow": Measurement([seconds], peak_bytes)}
        rows = {shallow.SHORT_PIPE: row(shallow=0.01), shallow.LONG_PIPE: long}
        return [target.met for target in shallow.judge(rows)]

    def test_memory_and_growth_are_judged_apart(self) -> None:
        self.assertEqual(self.verdicts(0.11, 10_000_000), [False, True])
        self.assertEqual(self.verdicts(0.13, 9_000_000), [True, False])

    def test_countdown_is_judged_against_the_deep_one(self) -> None:
        for seconds, met in [(0.0029, True), (0.0031, False)]:
            rows = {shallow.LONG_COUNTDOWN: row(deep=0.001, shallow=seconds)}
            self.assertEqual([target.met for target in shallow.judge(rows)], [met])

    def test_small_inputs_are_not_judged(self) -> None:
        rows = {task: row(deep=1, shallow=1) for task in shallow.TASKS["small"]}
        self.assertEqual(list(shallow.judge(rows)), [])

    def test_the_table_sets_shallow_against_deep(self) -> None:
        table = shallow.table({shallow.countdown(1000): row(deep=1, shallow=3)})
        self.assertEqual(table.rows[0][:5], ["countdown", "1,000", "1.00 s", "3.00 s", "3.00"])


def timed(seconds: float, peak_bytes: int = 1000) -> Trial:
    return Trial("a trial", 1, measurement=Measurement([seconds], peak_bytes))


class OrdinaryPrograms(unittest.TestCase):
    def races(self, suite: str, usual: float, **others: float) -> list[ordinary.Race]:
        return [ordinary.Race(program, timed(others.get(program.name, usual)), timed(1))
                for program in ordinary.load(ordinary.FOLDER / suite)]

    def verdicts(self, races: list[ordinary.Race]) -> list[bool]:
        return [target.met for target in ordinary.judge(races)]

    def test_each_target_is_judged_apart(self) -> None:
        self.assertEqual(self.verdicts(self.races("basic", 0.69)), [True, True])
        self.assertEqual(self.verdicts(self.races("basic", 0.71)), [False, True])
        self.assertEqual(self.verdicts(self.races("basic", 0.5, stencil=1.31)), [True, False])
        self.assertEqual(self.verdicts(self.races("hashing", 1.19)), [True])
        self.assertEqual(self.verdicts(self.races("hashing", 1.21)), [False])

    def test_part_of_a_suite_has_no_target_for_its_mean(self) -> None:
        self.assertEqual(self.verdicts(self.races("basic", 1.2)[1:]), [True])

    def test_a_program_that_fails_stops_no_other(self) -> None:
        sources = {"broken": "let _ = missing", "right": "let _ = printInt (2 * readInt ())",
                   "wrong": "let _ = printInt 1"}
        with tempfile.TemporaryDirectory() as directory:
            folder = Path(directory, "test")
            folder.mkdir()
            for name, source in sources.items():
                files = {"he": source, "ml": "let () = print_int 42", "in": "21", "out": "42"}
                for extension, text in files.items():
                    (folder / f"{name}.{extension}").write_text(text + "\n")
            with redirect_stderr(io.StringIO()):
                report = ordinary.measure(ordinary.load(folder), engines()[0], Method(1, 60))
        broken, right, wrong, _ = (line[1] for line in report.tables[0].rows)
        self.assertEqual((broken, wrong, len(report.failures)), ("failed", "wrong answer", 2))
        self.assertRegex(right, r"^[\d.]+ m?s$")

    def test_time_and_allocation_are_judged_apart(self) -> None:
        for seconds, large, met in [(1.49, 6, [True, False]), (1.51, 5, [False, True])]:
            race = replace(self.races("floats", seconds)[0], allocations={1: 5, 10: large})
            self.assertEqual(self.verdicts([race]), met)

    def test_allocation_in_a_loop_is_noticed(self) -> None:
        files = {"he": "import String\nlet _ = printInt (foldl (fn n s => n + String.length s) 0\n"
                       "  (foldl (fn all i => stringOfInt i :: all) [] (range (readInt ()))))",
                 "c": '#include <stdio.h>\nint main(void) { puts("190"); }',
                 "in": "100", "out": "190"}
        with tempfile.TemporaryDirectory() as directory:
            folder = Path(directory, ordinary.ALLOCATION_FREE_SUITE)
            folder.mkdir()
            for extension, text in files.items():
                (folder / f"digits.{extension}").write_text(text + "\n")
            with redirect_stderr(io.StringIO()):
                report = ordinary.measure(ordinary.load(folder), engines()[0], Method(1, 60))
        self.assertEqual((report.failures, report.targets[-1].met), ([], False))
        self.assertRegex(report.targets[-1].measured, r"^\d\d to \d\d\d$")

    def test_a_failure_misses_the_target(self) -> None:
        races = self.races("hashing", 1)
        races[0].ours.failure = "status 1"
        self.assertEqual(self.verdicts(races), [False])


class Translation(unittest.TestCase):
    def test_a_slow_one_misses_the_target(self) -> None:
        for command, met in [(["true"], True), (["sleep", "0.3"], False)]:
            target, failures = compile_speed.translation(command, 3, 60)
            self.assertEqual((target.met, failures), (met, []))

    def test_a_failure_is_reported_in_its_row(self) -> None:
        with redirect_stderr(io.StringIO()):
            target, failures = compile_speed.translation(["false"], 1, 60)
        self.assertEqual((target.measured, target.met, len(failures)), ("failed", False, 1))


class Cliffs(unittest.TestCase):
    def verdicts(self, slow: Trial, large_slow: Trial, name: str = "pair") -> list[bool]:
        cliff = cliffs.Cliff(name, timed(1), slow, timed(10), large_slow)
        return [target.met for target in cliffs.judge([cliff])]

    def shell(self, fast: str, slow: str) -> cliffs.Cliff:
        """Runs a pair of shell commands, which find the size in `n`."""
        cliff = cliffs.Cliff("pair", *(Trial("form", size, command=["sh", "-c", f"read n; {form}"])
                                       for size in (1, 10) for form in (fast, slow)))
        with redirect_stderr(io.StringIO()):
            cliffs.run_round(cliff, Method(1, 2))
        return cliff

    def test_ratio_and_growth_are_judged_apart(self) -> None:
        self.assertEqual(self.verdicts(timed(1.5), timed(22, 15_000)), [True, True, True])
        self.assertEqual(self.verdicts(timed(1.6), timed(16)), [False, True, True])
        self.assertEqual(self.verdicts(timed(1), timed(16)), [True, False, True])
        self.assertEqual(self.verdicts(timed(1), timed(10, 16_000)), [True, True, False])

    def test_grouping_is_judged_by_its_growth_alone(self) -> None:
        self.assertEqual(self.verdicts(timed(2), timed(20), cliffs.GROUPING), [True])
        self.assertEqual(self.verdicts(timed(2), timed(31), cliffs.GROUPING), [False])

    def test_a_size_is_found_from_either_side(self) -> None:
        for start in (10, 10**9):
            size = cliffs.find_size(start, lambda n: 0.002 + n * 1e-8)
            self.assertAlmostEqual(size, 4_800_000, delta=900_000)

    def test_a_form_that_is_cut_off_misses_its_targets_but_is_no_failure(self) -> None:
        cliff = self.shell("echo $n", "sleep 60")
        self.assertEqual((cliff.slow.time, cliff.failures), ("timeout", []))
        self.assertEqual([target.met for target in cliffs.judge([cliff])], [False] * 3)

    def test_the_forms_must_agree_at_both_sizes(self) -> None:
        self.assertEqual(self.shell("echo $n", "echo $n").failures, [])
        for slow in ("echo 1", "echo 10"):
            self.assertEqual(list(map(process.cause, self.shell("echo $n", slow).failures)),
                             ["wrong answer"])


class JavaScriptTarget(unittest.TestCase):
    def entries(self, ours: float, theirs: float) -> list[Entry]:
        times = [(JavaScript(), ours), (EffektJavaScript(), theirs)]
        return [Entry(program, who, measurement=Measurement([seconds], 1000))
                for program in javascript.suite() for who, seconds in times]

    def verdicts(self, entries: list[Entry], size: str = "large") -> list[bool]:
        return [target.met for target in javascript.report(entries, {}, size).targets]

    def test_the_mean_is_judged_against_effekt(self) -> None:
        self.assertEqual(self.verdicts(self.entries(0.79, 1)), [True])
        self.assertEqual(self.verdicts(self.entries(0.81, 1)), [False])

    def test_only_the_whole_suite_on_large_inputs_is_judged(self) -> None:
        self.assertEqual(self.verdicts(self.entries(0.5, 1), "medium"), [])
        self.assertEqual(self.verdicts(self.entries(0.5, 1)[2:]), [])
        self.assertEqual(self.verdicts(self.entries(0.5, 1)[::2]), [])

    def test_a_failure_of_the_peer_is_shown_and_left_out(self) -> None:
        entries = self.entries(0.5, 1)
        entries[0].measurement = Measurement([1000])
        entries[1].failure = "status 1\nRangeError: Maximum call stack size exceeded"
        report = javascript.report(entries, {}, "large")
        self.assertEqual(report.tables[0].rows[0][2:4], ["stack overflow", "-"])
        self.assertEqual(report.targets[0].measured, "0.50, without countdown")
        self.assertEqual(report.failures, [])

    def test_a_failure_of_ours_fails_the_run(self) -> None:
        entries = self.entries(0.5, 1)
        entries[0].failure = "no result within 1 s"
        report = javascript.report(entries, {}, "large")
        self.assertEqual((report.failures, report.targets), ([entries[0].failure], []))

    def test_a_pipe_may_not_grow(self) -> None:
        for peak, met in [(54_000_000, True), (56_000_000, False)]:
            figures = [Measurement([1], 50_000_000), Measurement([10], peak)]
            report = javascript.report([], dict(zip(javascript.PIPES["large"], figures)), "large")
            self.assertEqual([target.met for target in report.targets], [met])


class WebServer(unittest.TestCase):
    def test_every_kind_of_error_that_wrk_reports_is_counted(self) -> None:
        errors = ("  Socket errors: connect 1, read 2, write 0, timeout 4\n"
                  "  Non-2xx or 3xx responses: 10\n")
        self.assertEqual(server.parse_wrk("Requests/sec:  12.50"), server.Load(12.5, 0))
        self.assertEqual(server.parse_wrk(errors + "Requests/sec: 3.00"), server.Load(3, 17))
        self.assertRaises(process.Failure, server.parse_wrk, "Requests/sec: 0.00")

    def test_each_target_can_be_met_and_missed(self) -> None:
        node = [server.Load(100, 0)]
        good = server.Figures([server.Load(150, 0)], node, 10_000, 5_000_000, 5_000_000,
                              process.Run("", 1, 400_000_000))
        bad = server.Figures([server.Load(149, 1)], node, 9_999, 5_000_000, 6_000_000,
                             process.Run("", 1, 400_000_001))
        self.assertEqual([target.met for target in server.judge(good)], [True] * 5)
        self.assertEqual([target.met for target in server.judge(bad)], [False] * 5)


class Running(unittest.TestCase):
    def test_failures_are_noticed(self) -> None:
        self.assertRaises(process.Timeout, process.run, ["sleep", "10"], 0.05)
        self.assertRaises(process.Failure, process.run, ["false"])
        self.assertRaises(process.Failure, process.run, [str(SOURCES / "no-such-command")])
        self.assertRaises(process.Failure, process.check_answer, process.run(["echo", "1"]), 2)

    def test_cpu_time_leaves_out_waiting(self) -> None:
        wall, cpu = (Method(1, 60, on).run(["sleep", "0.2"], 0).seconds for on in (False, True))
        self.assertTrue(0 < cpu < 0.1 < wall, (cpu, wall))

    def test_no_contestant_always_goes_first(self) -> None:
        a, b = (Entry(programs.load()[0], who) for who in (JavaScript(), EffektJavaScript()))
        self.assertEqual(in_rounds([a, b], 3), [a, b, b, a, a, b])

    def test_every_program_has_a_small_case(self) -> None:
        for program in programs.load():
            self.assertLess(program.small.size, program.large.size)

    def test_a_section_is_replaced_in_place(self) -> None:
        self.assertEqual(replace_section("a<!-- x -->old<!-- /x -->b", "x", "new"),
                         "a<!-- x -->\n\nnew\n\n<!-- /x -->b")

    def test_the_page_has_a_place_for_each_report(self) -> None:
        page = (DOCS / "benchmarks.md").read_text()
        for mode in ("comparison", "ordinary", "cliffs", "passes", "compile", "scale", "shallow",
                     "server", "js"):
            self.assertIn("the report", replace_section(page, mode, "the report"))


class Scale(unittest.TestCase):
    def test_each_shape_gives_its_answer_at_full_size(self) -> None:
        for shape in shapes.SHAPES:
            with self.subTest(shape.what), tempfile.TemporaryDirectory() as directory:
                program = shape.generate(shape.size)
                result = process.run([HVM, "run", "-O2", str(program.write(Path(directory)))], 120)
                self.assertEqual(result.output, str(program.answer))
