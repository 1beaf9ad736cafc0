#!/usr/bin/env python3
"""Tests `hvm repl`, through a pseudo-terminal and through pipes.

HVM_BUILD names the directory that holds `hvm`.
"""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import subprocess
import termios
import unittest
from pathlib import Path

from test_commands import BUILD, TIMEOUT_SECONDS, CommandTest

PROMPT = r"(?:helium|eff)> \Z"
CTRL_C, CTRL_D, UP = "\x03", "\x04", "\x10"

CHOICE = """\
signature Choice = | flip : Unit => Bool
let all = handler | flip () => resume True @ resume False | return x => [x] end
"""

# `back f` runs the rest of the program again from `mark ()`, which then gives `Some f`.
AGAIN_SIGNATURE = """\
signature Again = | mark : Unit => Option (Unit -> Int) | back : (Unit -> Int) => Unit
"""
AGAIN = (
    "| mark () => fn _ => resume None (fn f => resume (Some f) (fn _ => ()))"
    " | back f => fn k => k f | return x => fn _ => x | finally run => run (fn _ => ()) end"
)


class Terminal:
    """A session whose controlling terminal this is."""

    def __init__(self, words: list[str], directory: Path) -> None:
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, 200, 0, 0))
        self.process = subprocess.Popen(
            [str(BUILD / "hvm"), "repl", *words],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=directory,
            env={"TERM": "dumb", "NO_COLOR": "1", "XDG_STATE_HOME": str(directory / "state")},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)
        self.greeting = self.expect(PROMPT)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.master)

    def expect(self, pattern: str) -> str:
        """Reads until the pattern matches, and returns all that it has read."""
        seen = b""
        while not re.search(pattern, text := seen.decode(errors="replace").replace("\r", "")):
            if not select.select([self.master], [], [], TIMEOUT_SECONDS)[0]:
                raise AssertionError(f"waited for {pattern!r}, and got {text!r}")
            seen += os.read(self.master, 4096)
        return text

    def press(self, keys: str, until: str) -> str:
        os.write(self.master, keys.encode())
        return self.expect(until)

    def ask(self, keys: str) -> str:
        """Types a line, and returns what is printed between it and the next prompt."""
        return self.press(keys + "\n", "\n" + PROMPT).partition("\n")[2].rpartition("\n")[0]

    def leave(self, keys: str) -> int:
        os.write(self.master, keys.encode())
        return self.process.wait(TIMEOUT_SECONDS)


class TerminalTest(CommandTest):
    def start(self, *words: str) -> Terminal:
        terminal = Terminal(list(words), self.directory)
        self.addCleanup(terminal.close)
        return terminal

    def start_editor(self, *words: str) -> Terminal:
        terminal = self.start(*words)
        if "no libedit" in terminal.greeting:
            self.skipTest("this build has no libedit")
        return terminal

    def test_errors_keep_definitions(self) -> None:
        t = self.start("--max-memory=8M")
        self.assertEqual(t.ask('let x = printStr "once\\n"; 6'), "once\nval x : Int = 6")
        for command, complaint in [
            ("let x = )", "expected an expression"),
            ('let x = 1 + "a"', "type mismatch"),
            ('let x = 1 let y = assert "no" False', "Assertion failed: no"),
            ("let x = 1 / 0", "division by zero"),
            ("let x = range 100000000", "out of memory"),
            (":nonsense", "unknown command"),
        ]:
            self.assertIn(complaint, t.ask(command))
            self.assertEqual(t.ask("x * 7"), "- : Int = 42")
        self.assertEqual(t.leave(CTRL_D), 0)

    def test_ctrl_c_undoes_a_running_command(self) -> None:
        t = self.start()
        t.ask("let x = 1 let rec spin n = spin (n + 1)")
        t.press('let x = printInt (100 * 100); spin 0\n', "10000\n")
        self.assertIn("Interrupted.", t.press(CTRL_C, PROMPT))
        self.assertEqual(t.ask("x"), "- : Int = 1")
        self.assertEqual(t.leave(":quit\n"), 0)

    def test_ctrl_c_keeps_an_unfinished_line_of_output(self) -> None:
        t = self.start()
        t.ask("let rec spin n = spin (n + 1)")
        t.press('printStr (stringOfInt (111 * 111)); outputString stderr "!\\n"; spin 0\n', "!\n")
        self.assertIn("12321", t.press(CTRL_C, PROMPT))

    def test_ctrl_c_drops_unfinished_input(self) -> None:
        t = self.start()
        t.press("let x = (1 +\n", r"\.\.\. \Z")
        t.press(CTRL_C, PROMPT)
        t.press("(2 +\n", r"\.\.\. \Z")
        self.assertEqual(t.ask("3)"), "- : Int = 5")

    def test_ctrl_c_drops_the_rest_of_the_line(self) -> None:
        t = self.start()
        t.ask("let x = 1 let rec spin n = spin (n + 1)")
        t.press("printInt (100 * 100); spin 0;; let x = 2\n", "10000\n")
        t.press(CTRL_C, PROMPT)
        self.assertEqual(t.ask("x;; x + 2"), "- : Int = 1\n- : Int = 3")

    def test_a_program_reads_the_terminal(self) -> None:
        t = self.start()
        t.press("printInt (100 * 100); readLine ()\n", "10000\n")
        self.assertEqual(t.ask("é"), '- : String = "é"')
        self.assertEqual(t.ask('"é" ++ "ü"'), '- : String = "éü"')

    def test_eff(self) -> None:
        self.write("start.eff", "let x = 6")
        t = self.start("start.eff")
        self.assertIn("val x : int = 6", t.greeting)
        self.assertIn("error", t.ask("let x = 1 + true;;"))
        self.assertIn("AssertionFault", t.ask("let x = assert false;;"))
        self.assertEqual(t.ask("x * 7;;"), "- : int = 42")
        self.assertEqual(t.leave("#quit;;\n"), 0)

    def test_completion(self) -> None:
        self.write("folder/definitions.he", "let loaded = 1")
        t = self.start_editor()
        t.ask("import List let quantity = 3 let quantum = 4")
        self.assertEqual(t.ask("quanti\t"), "- : Int = 3")
        self.assertEqual(t.ask("List.leng\t [1]"), "- : Int = 1")
        self.assertEqual(t.ask(":lo\tfol\tdef\t"), "val loaded : Int = 1")
        t.press("qua\t\t", r"quantity +quantum\s+helium> quant\Z")
        self.assertEqual(t.ask("um"), "- : Int = 4")
        self.assertEqual(self.start_editor("--eff").ask("string_of_i\t 1"), '- : string = "1"')

    def test_history_lasts_and_is_shared(self) -> None:
        first, second = self.start_editor(), self.start_editor()
        first.ask("1 + 1")
        second.ask("2 + 2")
        self.assertEqual(first.ask(UP), "- : Int = 2")
        self.assertEqual(self.start_editor().ask(UP * 2), "- : Int = 4")
        self.assertTrue((self.directory / "state/hvm/helium_history").exists())


class PipeTest(CommandTest):
    def converse(self, text: str, *words: str) -> subprocess.CompletedProcess[str]:
        result = subprocess.run(
            [str(BUILD / "hvm"), "repl", "--verify", *words],
            input=text,
            capture_output=True,
            text=True,
            cwd=self.directory,
            timeout=TIMEOUT_SECONDS,
        )
        self.assertEqual(result.returncode, 0, result.stderr)
        return result

    def assert_values(self, text: str, values: list[str], *words: str, error: str = "") -> None:
        """Checks the values of the expressions, on each engine that runs sessions."""
        for engine in set(self.succeed("hvm engines").stdout.split()) - {"cek"}:
            result = self.converse(text, f"--engine={engine}", *words)
            self.assertEqual(re.findall(r"(?m)^- : .*? = (.*)", result.stdout), values, engine)
            self.assertRegex(result.stderr, error or r"\A\Z")

    def test_helium_values(self) -> None:
        values = ['"a\\n\\"\\000"', "'c'", "-1.5", "Some (Some (-1))", "[(1, True)]", "()",
                  "{a = 1; b = [2.0]}", "Node Leaf 1 (Node Leaf 2 Leaf)"]
        types = ("import Array\ndata R = { a : Int; b : List Float }\n"
                 "data rec Tree (A : Type) =\n  | Leaf\n  | Node of Tree A, A, Tree A\n")
        self.assert_values(types + "\n".join(values) + "\nfst\nstdin\nArray.make 2 0",
                           values + ["<fun>", "<abstr>", "[|0, 0|]"])

    def test_eff_values(self) -> None:
        values = ['[A; B ("s", -1); C (C A)]', "{a = 1.5; b = (true, ())}"]
        types = ("type t =\n | A\n | B of string * int\n | C of t\n\n"
                 "type 'a r = {a : float; b : 'a}\n")
        self.assert_values(types + ";;\n".join(values) + "\nid", values + ["<fun>"], "--eff")

    def test_huge_values_are_cut_short(self) -> None:
        result = self.converse(
            "range 1000000\ndata rec T = L | N of T, T\n"
            "foldl (fn t _ => N t t) L (range 1000)\n"
            'foldl (fn s _ => s ++ s) "x" (range 20)\n')
        self.assertIn("98, 99, ...]", result.stdout)
        self.assertIn('"... (1048576 bytes)', result.stdout)
        self.assertLess(len(result.stdout), 10000)

    def test_definitions_of_every_form_last(self) -> None:
        self.assert_values(
            "let (a, b) = (range 2, 1.5)\n"
            "let f = let n = readInt () in let g x = x + n in g\n10\n"
            "module M = struct let v = range 3 let w () = v end\nopen M\n"
            "let add = ignore a; fn x y z => x + y + z\nlet partial = add 1\n"
            "let a = 0\nlet b = 2 in b + a\nb\nf 1\nw ()\npartial 2 3\n",
            ["2", "1.5", "11", "[0, 1, 2]", "6"])

    def test_an_earlier_closure_is_resumed_twice(self) -> None:
        self.assert_values(
            "let rec map f xs = match xs with [] => [] | x :: xs => f x :: map f xs end\n"
            "data Mapper = Mapper of ({E : Effect} -> (Int ->[E] Int) -> List Int ->[E] List Int)\n"
            "let (Mapper hidden) = Mapper map\n" + CHOICE +
            "handle hidden (fn x => if flip () then x else 0) [1, 2] with all\n",
            ["[[1, 2], [1, 0], [0, 2], [0, 0]]"])

    def test_a_top_level_handler_keeps_its_state(self) -> None:
        self.assert_values(
            "import State\n:{\nlet handle `s with State.eval (range 3)\n"
            "let _ = printIntList (State.get `s ())\n:}\nState.get `s ()\n", ["[0, 1, 2]"])

    def test_redefined_types_are_different(self) -> None:
        self.assert_values(
            "data T = A of Int\nlet v = A 1\ndata T = A of String\n"
            "match v with A s => s end\nv\n", ["A 1"], error="error")
        self.assert_values(
            "type t = A of int\nlet v = A 1\ntype t = A of string\n"
            "match v with A s -> s\nv\n", ["A 1"], "--eff", error="error")

    def test_redefined_effects_are_different(self) -> None:
        self.assert_values(
            "effect E : string\nlet old () = perform E\neffect E : int\n"
            "handle old () with effect E k -> k 1\nhandle perform E with effect E k -> k 1\n",
            ["1"], "--eff", error="uncaught effect E")

    def test_continuations_outlive_their_command(self) -> None:
        self.assert_values(
            "let ask = id (fun f -> f () + 0)\n"
            "type paused = Done of int | Paused of ((unit -> int) -> paused)\n"
            "effect Job : unit -> (unit -> int)\n"
            "let p = handle Done (ask (perform Job)) with effect Job k -> Paused k\n"
            "let go job = match p with Paused k -> k job | done_ -> done_\n"
            "effect Late : int\n"
            "handle go (fun () -> perform Late) with effect Late k -> k 4\n"
            "go (fun () -> 5)\n", ["Done 4", "Done 5"], "--eff")

    def test_imports_run_once_and_see_only_their_own_scope(self) -> None:
        self.write("modules/Noisy.he", 'let v = printStr "- : said = once\\n"; range 2')
        self.write("modules/Nosy.he", "let v = secret")
        self.assert_values(
            "let secret = 1\nimport Nosy\nimport Noisy\nimport Noisy\nNoisy.v\n",
            ["once", "[0, 1]"], "-I", "modules", error="unbound name `secret`")

    def test_load_reads_the_file_afresh(self) -> None:
        self.write("a.he", "let v = 1")
        self.assert_prints_in_session(
            ':load a.he\nlet out = openOut "a.he"\noutputString out "let v"\n1 / 0\n'
            'outputString out " = 2"\n:load a.he\n', r"(?s)v : Int = 1\n.*v : Int = 2\n")

    def assert_prints_in_session(self, text: str, pattern: str) -> None:
        self.assertRegex(self.converse(text).stdout, pattern)

    def test_type_runs_nothing(self) -> None:
        self.assert_prints_in_session(":type printInt 1\n:t (1,\n2)\n",
                                      r"\A- : Unit\n- : Pair Int Int\n\Z")

    def test_a_block_is_one_command(self) -> None:
        self.assert_values(":{\nif False then 1\nelse 2\n:}\n", ["2"])

    def test_several_commands_on_a_line(self) -> None:
        for language in [(), ("--eff",)]:
            for text, values, error in [
                ("let a = 1;; a;;let a = a + 1 ;; a;;", ["1", "2"], ""),
                ("1;; ;; 2;;\n;;\n3;;\r\n4;; 5\r\n", ["1", "2", "3", "4", "5"], ""),
                (r'"a;;b";; "\";;";; "\\";; 1', ['"a;;b"', r'"\";;"', r'"\\"', "1"], ""),
                ("1 (* ;; (* ;; *) ;; *) + 1;; (* ;; *)\n3;; (* a\n;; *) 4;; 5",
                 ["2", "3", "4", "5"], ""),
                ("1;; (2 +\n3);; let b =\n4;; b\n", ["1", "5", "4"], ""),
                ("1 + nothing;; 2", ["2"], "nothing"),
                ("1 + ;; 2", ["2"], "expected an expression"),
                (r'"\q";; 2', ["2"], "escape"),
                ("let a = 1;; let a = 1 / 0;; a", ["1"], "backtrace"),
                ("let a = 1;; a );; a", ["1"], "error"),
                ("1;; (2 +", ["1"], "error"),
                ("1;; :quit\n2", ["1"], ""),
                (":type 1;; 2", ["2"], ""),
            ]:
                with self.subTest(text, language=language):
                    self.assert_values(text, values, *language, error=error)

    def test_what_hides_a_separator_in_helium(self) -> None:
        self.assert_values("'\"';; 1 // ;; 2\n3;; // 4;; 5\nimport List;; List.length [1]\n",
                           ["'\"'", "1", "3", "1"])

    def test_a_command_reads_the_line_after_its_own(self) -> None:
        self.assert_values("readInt ();; readInt () + 1\n5\n6\n", ["5", "7"])

    def test_each_command_is_reported_before_the_next_runs(self) -> None:
        result = self.converse('print_endline "a";; print_endline "b";; #quit;; 1', "--eff")
        self.assertEqual(result.stdout, "a\n- : unit = ()\nb\n- : unit = ()\n")

    def test_a_top_level_handler_lasts(self) -> None:
        self.assert_values(
            "signature Cell = | get : Unit => List Int | put : List Int => Unit"
            " | quit : Unit => Int\n"
            "let cell = handler | get () => fn s => resume s s | put s => fn _ => resume () s"
            " | quit () => fn _ => () | return x => fn _ => x | finally f => f [] end\n"
            "let a = range 2 let handle `c with cell let b = put `c a\n"
            "let push x = put `c (x :: get `c ())\npush 7\npush 8; quit `c ()\n"
            "let handle `d with cell\nput `d [3]; push 9\nget `c () @ get `d () @ a\n",
            ["()", "()", "[9, 7, 0, 1, 3, 0, 1]"],
            error="did not resume")

    def test_an_answer_never_reaches_an_earlier_handler(self) -> None:
        self.assert_values(
            'let handle `a with | not_found () => "" | return s => s ++ "!" end\n'
            "let handle `b with | error n => n + 1 end\nerror `b 1 + 1\n2\n",
            ["2"], "-O0", error="did not resume")

    def test_a_handler_cannot_go_back_to_an_earlier_command(self) -> None:
        self.assert_values(
            "signature Amb = | flip : Unit => Bool | fail : Unit => Unit\n"
            "let handle `a with | flip () => resume True; resume False | fail () => () end\n"
            "let x = flip ()\nfail ()\nx\n", ["True"], error="did not resume")

    def test_each_run_of_a_command_has_its_own_values(self) -> None:
        uses = {
            "a closure": ("", "fn () => n"),
            "a function": ("let rec get i = if i = 0 then n else get (i - 1)", "fn () => get 9"),
            "a float": ("let x = if n = 3 then 0.5 else 2.5", "fn () => if x <. 1.0 then 3 else 0"),
            "a list": ("let xs = range n", "fn () => foldl (+) 0 xs"),
            "a clause": ("", "fn () => handle not_found () with | not_found () => n end"),
            "a far value": ("let _ = " + 'printStr "";' * 1200 + "()", "fn () => n"),
        }
        for installation in [f"let handle `a with {AGAIN}",
                             f"let again = handler {AGAIN}\nlet handle `a with again"]:
            for name, (definition, closure) in uses.items():
                with self.subTest(name, installation=installation):
                    self.assert_values(
                        f"{AGAIN_SIGNATURE}{installation}\n:{{\nlet old = mark `a ()\n"
                        f"let n = match old with | None => 3 | Some _ => 100 end\n{definition}\n"
                        f"let first = match old with | None => back `a ({closure}); 0"
                        " | Some f => f () end\n:}\n(first, n)\n", ["(3, 100)"])

    def test_a_later_command_reruns_part_of_an_earlier_one(self) -> None:
        self.assert_values(
            "signature Jump = | mark : Unit => Int | visit : Unit => Unit | leave : Int => Unit\n"
            "let handle `j with | mark () => fn _ => resume 1 (fn n => resume n (fn _ => 0))"
            " | visit () => fn k => printInt (k 2); resume () k | leave n => fn _ => n"
            " | return _ => fn _ => 0 | finally run => run (fn _ => 0) end\n"
            "let n = mark () let f = fst ((fn () => n), 0) let _ = if n = 2 then leave (f ())\n"
            "visit (); f ()\n(n, f ())\n", ["1", "(1, 1)"])

    def test_each_run_of_an_eff_continuation_has_its_own_values(self) -> None:
        self.assert_values(
            "effect Ask : int\ntype t = Got of (unit -> int) | Wants of (int -> t)\n"
            "let p = handle let n = perform Ask in Got (fun () -> n) with effect Ask k -> Wants k\n"
            "let rec give p n = match p with Wants k -> give (k n) 0 | Got f -> f\n"
            "let f = give p 1\nlet g = give p 2\n(f (), g ())\n", ["(1, 2)"], "--eff")

    def test_an_exported_handler_lasts(self) -> None:
        self.write("Ids.she", "export handler of E\neffect E : Effect\nval next : Unit ->[E] Int")
        self.write("Ids.he", "import State\nlet handle `s with State.eval 0\n"
                   "effect E = effect `s\n"
                   "let next () = State.put `s (State.get `s () + 1); State.get `s ()")
        self.assert_values("import Ids\nIds.next ()\nIds.next ()\n", ["1", "2"])

    def test_a_long_session(self) -> None:
        steps = "".join(f"let x = x + {i}\n" for i in range(100))
        self.assert_prints_in_session("let x = 0\n" + steps, r"4950\n\Z")

    def test_nothing_outlives_the_supervisor(self) -> None:
        with subprocess.Popen([str(BUILD / "hvm"), "repl"], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, text=True, bufsize=1) as process:
            assert process.stdin and process.stdout
            process.stdin.write("1\nlet rec spin n = spin (n + 1) in printInt 7; spin 0\n")
            self.assertEqual([process.stdout.readline() for _ in "12"], ["- : Int = 1\n", "7\n"])
            process.send_signal(signal.SIGKILL)
            # The pipe ends when the last process that holds it does.
            self.assertTrue(select.select([process.stdout], [], [], TIMEOUT_SECONDS)[0])
            self.assertEqual(process.stdout.read(), "")

    def test_a_byte_order_mark_does_not_hide_a_directive(self) -> None:
        self.assert_values("\ufeff:{\r\n1 + 2\r\n:}\r\n", ["3"])

    def test_a_nul_is_not_passed_over(self) -> None:
        self.assert_values("1\x002\n3\n", ["3"], error="NUL byte")

    def test_a_failed_stream_ends_the_session(self) -> None:
        for script, complaint in [
            ("hvm repl <&-", "cannot read the commands"),
            ("hvm repl < .", "cannot read the commands: Is a directory"),
            ("echo :type 1 | hvm repl > /dev/full", "cannot write"),
            ("yes 1 | hvm repl | head -1", None),
            ("yes printInt 1 | hvm repl | head -1", None),
            ("hvm repl --max-memory=1 < /dev/null", "out of memory"),
        ]:
            with self.subTest(script):
                line = 'hvm() { "$0" "$@"; echo $? >&2; }; ' + script
                result = subprocess.run(["sh", "-c", line, BUILD / "hvm"], capture_output=True,
                                        text=True, timeout=TIMEOUT_SECONDS)
                self.assertRegex(result.stderr, rf"(?s){complaint}.*\n2\n\Z" if complaint
                                 else r"\A2\n\Z")

    def test_wrong_command_lines(self) -> None:
        self.assert_one_error(self.execute("hvm repl --engine=cek"), 64, "cannot run on")
        self.assert_one_error(self.execute("hvm repl a.he b.he"), 64, "unexpected argument")


if __name__ == "__main__":
    unittest.main()
