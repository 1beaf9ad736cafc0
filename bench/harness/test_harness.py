"""Tests of the arithmetic, the verdicts and the measuring, for `./dev test`."""

import unittest

from . import process, programs, targets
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


class Running(unittest.TestCase):
    def test_failures_are_noticed(self) -> None:
        self.assertRaises(process.Timeout, process.run, ["sleep", "10"], 0.05)
        self.assertRaises(process.Failure, process.run, ["false"])
        self.assertRaises(process.Failure, process.check_answer, process.run(["echo", "1"]), 2)

    def test_every_program_has_a_small_case(self) -> None:
        for program in programs.load():
            self.assertLess(program.small.size, program.large.size)

    def test_a_section_is_replaced_in_place(self) -> None:
        self.assertEqual(replace_section("a<!-- x -->old<!-- /x -->b", "x", "new"),
                         "a<!-- x -->\n\nnew\n\n<!-- /x -->b")
