"""Tests of the arithmetic, the verdicts and the measuring, for `./dev test`."""

import tempfile
import unittest
from pathlib import Path

from . import eff, javascript, process, programs, server, shallow, shapes, targets
from .comparison import Entry, in_rounds
from .contestants import EffektJavaScript, JavaScript
from .paths import DOCS, HVM, SOURCES
from .report import replace_section
from .results import Measurement, Results, Row, floored_ratio, mean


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

    def test_the_fastest_peer_sets_the_limit(self) -> None:
        self.assertEqual(verdicts(community(native=0.5, koka=9, ocaml=0.2), "fastest"), [False])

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

    def test_small_inputs_are_not_judged(self) -> None:
        rows = {task: row(deep=1, shallow=1) for task in shallow.TASKS["small"]}
        self.assertEqual(list(shallow.judge(rows)), [])

    def test_the_table_sets_shallow_against_deep(self) -> None:
        table = shallow.table({shallow.countdown(1000): row(deep=1, shallow=3)})
        self.assertEqual(table.rows[0][:5], ["countdown", "1,000", "1.00 s", "3.00 s", "3.00"])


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
                              process.Run("", 1, 10**9))
        bad = server.Figures([server.Load(149, 1)], node, 9_999, 5_000_000, 6_000_000,
                             process.Run("", 1, 10**9 + 1))
        self.assertEqual([target.met for target in server.judge(good)], [True] * 5)
        self.assertEqual([target.met for target in server.judge(bad)], [False] * 5)


class Running(unittest.TestCase):
    def test_failures_are_noticed(self) -> None:
        self.assertRaises(process.Timeout, process.run, ["sleep", "10"], 0.05)
        self.assertRaises(process.Failure, process.run, ["false"])
        self.assertRaises(process.Failure, process.run, [str(SOURCES / "no-such-command")])
        self.assertRaises(process.Failure, process.check_answer, process.run(["echo", "1"]), 2)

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
        for mode in ("comparison", "passes", "compile", "scale", "shallow", "server", "js"):
            self.assertIn("the report", replace_section(page, mode, "the report"))


class Scale(unittest.TestCase):
    def test_each_shape_gives_its_answer_at_full_size(self) -> None:
        for shape in shapes.SHAPES:
            with self.subTest(shape.what), tempfile.TemporaryDirectory() as directory:
                program = shape.generate(shape.size)
                result = process.run([HVM, "run", "-O2", str(program.write(Path(directory)))], 120)
                self.assertEqual(result.output, str(program.answer))
