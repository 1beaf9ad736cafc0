#!/usr/bin/env python3
"""Tests `hvm trace`: its text, and its page in headless Chromium.

HVM_BUILD names the directory that holds `hvm`, and CHROMIUM the browser if it is not `chromium`.
"""

import html
import json
import re
import unittest
from pathlib import Path

from chromium import load_page
from run_programs import lacks_library
from test_commands import ROOT, CommandTest

CHOICE = """\
signature Choice = | flip : Unit => Bool

let _ =
  handle printStr (if flip () then "heads\\n" else "tails\\n") with
  | flip () => resume True; resume False
  end
"""

EFF_CHOICE = """\
effect Choose : bool
;;
handle not (perform Choose) with
| effect Choose k -> k true @ k false
| x -> [x]
"""

ENDLESS = """\
signature Tick = | tick : Unit => Unit
let rec spin `t u = tick u; spin `t u
let _ = handle spin () with | tick u => resume u end
"""

MARKUP = "</script><b id=injected><!-- \U0001F600 &amp;"

View = dict[str, str]


def sending(expression: str, definitions: str = "") -> str:
    """A program that performs one operation on the value of `expression`."""
    return (
        f"{definitions}\nsignature Send (X : Type) = | send : X => Unit\n"
        f"let _ = handle send ({expression}) with | send _ => () end\n"
    )


class TraceTest(CommandTest):
    def trace(self, program: str, options: str = "", name: str = "p.he") -> list[str]:
        """The lines of the trace, without their numbers and padding."""
        self.write(name, program)
        lines = self.succeed(f"hvm trace {options} {name}").stdout.splitlines()
        return [" ".join(line.split()[1:]) for line in lines]


class Text(TraceTest):
    def assert_shown(self, expression: str, text: str, definitions: str = "") -> None:
        perform = self.trace(sending(expression, definitions))[1]
        self.assertEqual(perform.split(" ", 1)[1], f"perform send {text} [Send#1]")

    def test_events_and_output_come_in_order(self) -> None:
        self.assertEqual(
            self.trace(CHOICE),
            [
                "p.he:4:3 install Choice#1 [Choice#1]",
                "p.he:4:23 perform flip () [Choice#1]",
                "p.he:5:5 capture k1 up to Choice#1 []",
                "p.he:5:16 resume k1 with True [Choice#1]",
                'output "heads\\n"',
                "p.he:4:3 return () to Choice#1 []",
                "p.he:5:29 resume k1 with False [Choice#1]",
                'output "tails\\n"',
                "p.he:4:3 return () to Choice#1 []",
            ],
        )

    def test_the_manual_shows_a_real_trace(self) -> None:
        fences = re.findall(r"```\w*\n(.*?)```", (ROOT / "docs/tracing.md").read_text(), re.S)
        self.write("coin.he", fences[1])
        self.assert_prints("hvm trace coin.he", fences[2])
        self.write("once.eff", fences[3])
        self.assert_prints("hvm trace once.eff", fences[4])

    def test_an_unfinished_line_precedes_the_next_event(self) -> None:
        lines = self.trace(sending('printStr "a"; printStr "b"'))
        self.assertEqual(lines[1], 'output "ab"')

    def test_values(self) -> None:
        self.assert_shown('Some (-1, "a\\n")', 'Some((-1, "a\\n"))')
        self.assert_shown("[Left 2.0, Right None]", "[Left(2.0), Right(None)]")
        self.assert_shown("0.1 +. 0.2", "0.30000000000000004", "import Float")
        self.assert_shown("twice", "<fn twice>", "let twice x = x + x")
        self.assert_shown("Array.make 2 7", "[|7, 7|]", "import Array")

    def test_constructors_without_fields_keep_their_names(self) -> None:
        self.assert_shown("f None [] ()", "(None, ([], ()))", "let f a b c = (a, (b, c))")
        self.assert_shown("List.rev [True, 2 < 1]", "[False, True]", "import List")
        self.assert_shown("f None ()", "None", "let f a = let g u = a in g")

    def test_the_output_never_replaces_an_import(self) -> None:
        self.write("Near.he", "let n = 1")
        self.write("p.he", "import Near\nlet _ = printInt Near.n")
        self.assert_one_error(self.execute("hvm trace -o ./Near.he p.he"), 64, "would replace")
        self.assertEqual(self.read("Near.he"), b"let n = 1")

    def test_bytecode_is_traced_from_its_sources(self) -> None:
        self.write("p.he", CHOICE)
        expected = self.succeed("hvm trace p.he").stdout
        self.succeed("hvmc p.he -o p.hbc")
        self.succeed("hvmc --strip p.he -o stripped.hbc")
        (self.directory / "p.he").unlink()
        self.assert_prints("hvm trace p.hbc", expected)
        result = self.execute("hvm trace stripped.hbc")
        self.assertEqual(result.returncode, 1)
        self.assertIn("stripped", result.stderr)

    def test_large_values_are_cut(self) -> None:
        self.assert_shown("range 100000", f"[{', '.join(map(str, range(24)))}, ...]")
        self.assert_shown(f'"{"x" * 99}"', f'"{"x" * 40}"...')
        nest = "data rec N = Z | S of N\nlet rec nest n = if n = 0 then Z else S (nest (n - 1))"
        self.assert_shown("nest 100000", "S(S(S(S(S(S(...))))))", nest)

    def test_a_deep_stack_shows_its_innermost_handlers(self) -> None:
        lines = self.trace(
            "signature E = | e : Unit => Unit\n"
            "let rec nest n = if n > 0 then handle nest (n - 1) with | e () => () end\n"
            "let _ = nest 20\n"
        )
        innermost = " > ".join(f"E#{number}" for number in range(13, 21))
        self.assertIn(f"install E#20 [... > {innermost}]", lines[19])

    def test_steps_add_transitions_and_nothing_else(self) -> None:
        lines = self.trace(CHOICE, "--steps")
        self.assertIn("p.he:5:16 step call k1 True []", lines)
        self.assertIn("p.he:4:23 step give True [Choice#1]", lines)
        self.assertEqual([line for line in lines if " step " not in f" {line}"], self.trace(CHOICE))

    def test_the_limit_stops_an_endless_program(self) -> None:
        self.write("p.he", ENDLESS)
        for option, limit in (("", 10000), ("--limit 7", 7), ("--steps --limit=20000", 20000)):
            result = self.succeed(f"hvm trace {option} p.he")
            self.assertEqual(len(result.stdout.splitlines()), limit)
            self.assertIn(f"limit of {limit}; --limit raises it", result.stderr)

    def test_a_trace_that_just_fits_is_not_cut(self) -> None:
        self.write("p.he", CHOICE)
        self.assertEqual(self.succeed("hvm trace --limit 9 p.he").stderr, "")

    def test_arguments_and_status_pass_through(self) -> None:
        self.write("p.he", "import Sys\nlet _ = printInt (6 / Sys.intArg 0 1)\n")
        self.assertIn('"3\\n"', self.succeed("hvm trace p.he 2").stdout)
        result = self.execute("hvm trace p.he 0")
        self.assertEqual(result.returncode, 3)
        self.assertRegex(result.stdout.splitlines()[-1], "stop +exit status 3")

    def test_every_example_survives_its_steps(self) -> None:
        examples = sorted((ROOT / "examples").glob("*.he"))
        for example in examples:  # first, since some import others
            self.write(example.name, example.read_bytes())
        for example in examples:
            status = re.search(r"^// status: (\d+)$", example.read_text(), re.MULTILINE)
            result = self.execute(f"hvm trace --steps {example.name}")
            if lacks_library(result.stderr):
                continue
            self.assertEqual(result.returncode, int(status[1]) if status else 0, result.stderr)
            self.assertIn(" step ", result.stdout)

    def test_wrong_command_lines(self) -> None:
        for words in ("", "--limit 0 sample.he", "--limit=-1 sample.he", "-o sample.he sample.he"):
            self.assertEqual(self.execute(f"hvm trace {words}").returncode, 64, words)

    def test_a_compile_error_writes_no_file(self) -> None:
        self.write("p.he", "let _ = missing\n")
        self.assertEqual(self.execute("hvm trace --html -o p.html p.he").returncode, 1)
        self.assertNotIn("p.html", self.files())

    def test_a_failed_write_is_an_error(self) -> None:
        self.write("p.he", ENDLESS)
        with open("/dev/full", "w", encoding="utf-8") as full:
            self.assertEqual(self.execute("hvm trace p.he", full).returncode, 2)


class Eff(TraceTest):
    def events(self, program: str) -> list[str]:
        lines = self.trace(program, name="p.eff")
        return [line.split(" ", 1)[1] for line in lines if not line.startswith("output")]

    def test_a_deep_handler_comes_back_with_each_shot(self) -> None:
        self.assertEqual(
            self.events(EFF_CHOICE),
            [
                "install {Choose}#1 [{Choose}#1]",
                "perform Choose () [{Choose}#1]",
                "capture k1 up to {Choose}#1 []",
                "resume k1 with true [{Choose}#1]",
                "return false to {Choose}#1 []",
                "resume k1 with false [{Choose}#1]",
                "return true to {Choose}#1 []",
            ],
        )

    def test_finally_runs_outside_its_handler(self) -> None:
        events = self.events(
            "effect Ask : int\n;;\n"
            "handle (handle 1 with effect Ask k -> k 2 | finally x -> x + perform Ask)\n"
            "with effect Ask k -> k 3\n"
        )
        self.assertEqual(events[2:4], ["return 1 to {Ask}#2 [{Ask}#1]", "perform Ask () [{Ask}#1]"])

    def test_the_top_level_serves_printing(self) -> None:
        self.assertEqual(
            self.trace('print_string "a"\n', name="p.eff")[1:4],
            ["capture k1 up to the top level []", 'output "a"', "resume k1 with () []"],
        )

    def test_an_uncaught_effect_stops_where_it_is_performed(self) -> None:
        self.write("p.eff", "effect Ask : int\n;;\n1 + perform Ask\n")
        result = self.execute("hvm trace p.eff")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stdout.splitlines()[-1], "p.eff:3:5 +stop +exit status 1")

    def test_values_are_written_as_in_eff(self) -> None:
        events = self.events(
            "type colour = Red | Green\n"
            "effect Send : colour list * int option * bool -> unit\n"
            "let send colours extra = perform (Send (reverse colours, extra, extra = None))\n;;\n"
            "handle send [Red; Green] None with effect (Send _) k -> k ()\n"
        )
        self.assertEqual(events[1], "perform Send ([Green; Red], None, true) [{Send}#1]")

    def test_steps_start_in_the_program(self) -> None:
        lines = self.trace(EFF_CHOICE, "--steps", "p.eff")
        self.assertRegex(lines[0], "^p.eff:3:")
        self.assertIn("p.eff:3:13 step give true [{Choose}#1]", lines)


class Algeff(TraceTest):
    def events(self, term: str) -> list[str]:
        lines = self.trace(f"#lang algeff\n{term}\n", name="p.rkt")
        return [line.split(" ", 1)[1] for line in lines if not line.startswith("output")]

    def test_a_lift_passes_a_handler_by(self) -> None:
        clauses = "with | Ask u k -> k 1 | return x -> x end"
        events = self.events(f"handle handle lift Ask (Ask 0) {clauses} {clauses}")
        self.assertEqual(
            events[3:7],
            [
                "perform Ask 0 [{Ask}#1 > {Ask}#2 > lift Ask#3]",
                "capture k1 up to {Ask}#1 []",
                "resume k1 with 1 [{Ask}#1 > {Ask}#2 > lift Ask#3]",
                "return 1 through lift Ask#3 [{Ask}#1 > {Ask}#2]",
            ],
        )

    def test_a_shallow_handler_is_not_resumed(self) -> None:
        inner = "handle k 1 with | Ask u k -> k 2 | return x -> x end"
        events = self.events(f"shallow handle Ask 0 with | Ask u k -> {inner} | return x -> x end")
        self.assertEqual(events[2], "capture k1 up to shallow {Ask}#1 []")
        self.assertEqual(events[4], "resume k1 with 1 [{Ask}#2]")

    def test_reductions(self) -> None:
        self.write("p.rkt", "#lang algeff\n+(+(10, 20), 12)\n")
        self.assertRegex(self.succeed("hvm trace --reductions p.rkt").stdout, r"(?s)20.*30.*42")
        self.assertNotIn("42", self.succeed("hvm trace --reductions --limit 1 p.rkt").stdout)

    def test_statuses_of_reductions(self) -> None:
        self.write("wrong.rkt", "#lang algeff\nx\n")
        self.write("large.rkt", "#lang algeff\n+(4611686018427387903, 1)\n")
        statuses = {"wrong.rkt": 1, "large.rkt": 2, "sample.he": 64, "--html large.rkt": 64}
        for words, status in statuses.items():
            result = self.execute(f"hvm trace --reductions {words}")
            self.assertEqual((result.returncode, result.stderr.count("error")), (status, 1), words)


class Page(TraceTest):
    def browse(
        self, program: str, actions: list[str], options: str = "", name: str = "p.he"
    ) -> list[View]:
        """What the page shows at first, and after each action of trace_page_driver.js."""
        self.write(name, program)
        self.succeed(f"hvm trace --html {options} -o p.html {name}")
        driver = Path(__file__).with_name("trace_page_driver.js").read_text()
        script = f"<script data-actions='{json.dumps(actions)}'>{driver}</script>"
        self.write("driven.html", self.read("p.html") + script.encode())
        dom = load_page(self.directory / "driven.html", "#2")
        (report,) = re.findall(r"<output>(.*)</output>", dom)
        views: list[View] = json.loads(html.unescape(report))
        return views

    def test_buttons_and_keys_step_forwards_and_back(self) -> None:
        actions = ["#next", "ArrowRight", "End", "ArrowRight", "#back", "ArrowLeft", "#first"]
        views = self.browse(CHOICE, actions)
        counters = [view["counter"] for view in views]
        self.assertEqual(counters, [f"{number} / 9" for number in (2, 3, 4, 9, 9, 8, 7, 1)])
        perform, capture, resume, last = views[:4]
        self.assertEqual((perform["mark"], resume["mark"]), ("flip ()", "resume True"))
        self.assertRegex(perform["stack"], r"awaiting flip \(\).*Choice#1")
        self.assertNotIn("Choice#1", capture["stack"])
        self.assertRegex(capture["resumption"], r"awaiting flip \(\).*Choice#1")
        self.assertEqual((last["output"], views[6]["output"]), ("heads\ntails\n", "heads\n"))

    def test_an_eff_program_has_only_its_own_handlers(self) -> None:
        perform, capture = self.browse(EFF_CHOICE, ["#next"], name="p.eff")
        self.assertEqual(perform["mark"], "perform Choose")
        self.assertEqual(re.findall(r"{\w+}#\d", perform["stack"]), ["{Choose}#1"])
        self.assertRegex(capture["resumption"], r"awaiting perform Choose.*{Choose}#1")

    def test_program_text_stays_text(self) -> None:
        program = sending(f'printStr "{MARKUP}"; printStr "!\\n"')
        (view,) = self.browse(program, [])
        self.assertEqual(view["source"], program)
        self.assertEqual(view["output"], MARKUP + "!\n")
        self.assertEqual(view["mark"], 'printStr "!\\n"')
        self.assertEqual(view["injected"], "")

    def test_a_cut_trace_says_so(self) -> None:
        (view,) = self.browse(ENDLESS, [], "--limit 5")
        self.assertEqual(view["counter"], "2 / 5")
        self.assertIn("stops at its limit", view["cut"])

    def test_an_empty_trace_shows_the_source(self) -> None:
        (view,) = self.browse("let x = 1\n", [])
        self.assertEqual(view["source"], "let x = 1\n")
        self.assertEqual((view["counter"], view["cut"]), ("0 / 0", ""))

    def test_the_page_refers_to_nothing_outside(self) -> None:
        page = self.succeed("hvm trace --html sample.he").stdout
        self.assertRegex(page, r"(?s)\A<!DOCTYPE html>.*</html>\n\Z")
        self.assertNotRegex(page, r"src=|href=|url\(|@import")


if __name__ == "__main__":
    unittest.main()
