#!/usr/bin/env python3
"""Tests how the output of `hvmc --target=js` meets its hosts: Node, and headless Chromium.

HVM_BUILD names the directory that holds `hvmc`, and CHROMIUM the browser if it is not `chromium`.
"""

import html
import json
import os
import pty
import re
import select
import shutil
import subprocess
import unittest
from typing import IO, Any, Union

from chromium import load_page
from test_commands import ROOT, TIMEOUT_SECONDS, CommandTest

Bytes = subprocess.CompletedProcess[bytes]

IMPORTS = "import Env\nimport Failure\nimport File\nimport List\nimport Sys\n"

ECHO = """\
let _ = List.iter (fn word => printStr (word ++ "|")) Sys.args
let _ = printStr (match Env.get "GREETING" with | Some text => text | None => "unset" end)
let _ = printStr ("|" ++ stringOfInt (readInt () + 1) ++ "|" ++ readLine () ++ "|" ++ readLine ())
"""

LINES = """\
import Sys
let rec count n last = if n <> last then (printInt n; count (n + 1) last)
let _ = count 0 (Sys.intArg 0 0)
"""

OPEN_MISSING = """\
let _ = handle printStr (File.read "missing") with | error f => printStr (Failure.code f) end
"""

# Yields `turns` times from under `depth` handlers with state, and again on the way in and out. Its
# `copies` take turns, and their first resumption stays reachable to the end.
BURIED_GENERATOR = """\
import List
import State
import Sys
signature Yield = | yield : Int => Unit
data rec Stream = Done | Next of Int, (Unit ->[RE] Stream)
let tick `y (`s : State Int) () = State.modify `s (fn n => n + 1); yield `y (State.get `s ())
let rec repeat `y `far `near turns =
  if turns > 0 then (tick `y `far (); tick `y `near (); repeat `y `far `near (turns - 2))
let rec bury `y (`far : State Int) (`near : State Int) depth turns =
  if depth = 0 then (yield `y 0; repeat `y `far `near turns)
  else
    handle `s in tick `y `s (); bury `y `far `s (depth - 1) turns; tick `y `s () with State.eval 0
let rec deepest stream = match stream with | Next 1 rest => deepest (rest ()) | _ => stream end
let rec count n streams =
  match streams with | Next _ rest :: others => count (n + 1) (others @ [rest ()]) | _ => n end
let first = deepest (
  handle `y in
    handle `s in bury `y `s `s (Sys.intArg 0 0) (Sys.intArg 1 0) with State.eval 0
  with
  | return () => Done
  | yield n => Next n resume
  end)
let _ = printInt (count 0 (List.map (fn _ => first) (range (Sys.intArg 2 1))))
let _ = printInt (count 0 [first, Done])
"""

# Each turn searches past every handler, and is caught by a new shallow one.
BURIED_PRODUCER = """\
effect Yield : int -> unit
effect Ask : unit -> int
effect Other : unit -> int
let rec produce n = if n = 0 then perform (Other ()) else
  (perform (Yield (perform (Ask ()))); produce (n - 1))
let rec bury depth = if depth = 0 then produce 20000 else
  handle bury (depth - 1) with effect (Other ()) k -> k depth
type stream = Done | Next of int * (unit -> int)
let step producer = shallow handle producer () with effect (Yield n) k -> Next (n, k) | _ -> Done
let rec consume total producer =
  match step producer with Done -> total | Next (n, k) -> consume (total + n) k
;;
consume 0 (fun () -> handle bury DEPTH with effect (Ask ()) k -> k 1)
"""

MARKUP = "</script><b id=injected><!-- <script> '`${x}` \u2028\u2029 \U0001F600 &amp;"

needs_node = unittest.skipUnless(shutil.which("node"), "it needs Node")


class ScriptTest(CommandTest):
    def compile(self, program: str, name: str = "p.he", output: str = "p.js") -> None:
        self.write(name, program)
        self.succeed(f"hvmc --target=js {name} -o {output}")


@needs_node
class Node(ScriptTest):
    def node(
        self, *words: str, stdin: bytes = b"", stdout: Union[int, IO[bytes]] = subprocess.PIPE
    ) -> Bytes:
        return subprocess.run(
            ["node", *words],
            input=stdin,
            stdout=stdout,
            stderr=subprocess.PIPE,
            cwd=self.directory,
            env={**os.environ, "GREETING": "cze\u015b\u0107"},
            timeout=TIMEOUT_SECONDS,
        )

    def start(self, *words: str, **streams: Any) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen(["node", "p.js", *words], cwd=self.directory, **streams)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def next_bytes(self, descriptor: int) -> bytes:
        self.assertTrue(select.select([descriptor], [], [], TIMEOUT_SECONDS)[0])
        return os.read(descriptor, 65536)

    def pipe(self) -> tuple[IO[bytes], IO[bytes]]:
        read_end, write_end = os.pipe()
        reader, writer = open(read_end, "rb", 0), open(write_end, "wb", 0)
        self.addCleanup(reader.close)
        self.addCleanup(writer.close)
        return reader, writer

    def test_arguments_environment_and_input_are_bytes(self) -> None:
        self.compile(IMPORTS + ECHO)
        result = self.node("p.js", "\u017c", "", "--help", stdin=b" 9007199254740992 \n\xff\0\nend")
        expected = "\u017c||--help|cze\u015b\u0107|9007199254740993|".encode() + b"\xff\0|end"
        self.assertEqual((result.stdout, result.stderr), (expected, b""))

    def test_both_kinds_of_package(self) -> None:
        self.compile(IMPORTS + OPEN_MISSING)
        for kind in ("commonjs", "module"):
            self.write("package.json", json.dumps({"type": kind}))
            self.assertEqual(self.node("p.js").stdout, b"ENOENT", kind)

    def test_stops_are_those_of_the_vm(self) -> None:
        for stop, status in {
            "Sys.exit 263": 7,
            "Sys.exit (-1)": 255,
            'runtimeError "no"': 3,
            'assert "no" False': 4,
            "printInt (readInt ())": 2,
            'ignore (openIn "missing")': 2,
            f'ignore (openIn "{"long" * 2000}")': 2,
        }.items():
            self.compile(f'import Sys\nlet _ = printStr "before"; {stop}; printStr "after"\n')
            result, vm = self.node("p.js"), self.execute("hvm run p.he")
            self.assertEqual((result.returncode, result.stdout.decode()), (status, vm.stdout))
            message = vm.stderr.partition("backtrace:\n")[0]
            self.assertEqual(
                result.stderr.decode().split("error: ")[-1], message.split("error: ")[-1]
            )

    def test_too_long_a_string_or_array_is_out_of_memory(self) -> None:
        for value in ("String.length (String.repeat n 'x')", "Array.length (Array.make n 0)"):
            self.compile(f"import Array\nimport String\nlet n = readInt ()\nlet _ = {value}\n")
            for length in (b"1000000000", b"4000000000000000000"):
                result = self.node("p.js", stdin=length)
                self.assertEqual(result.returncode, 2)
                self.assertRegex(result.stderr, rb"\Aerror: out of memory[^\n]*\n\Z")

    def test_a_full_heap_is_out_of_memory(self) -> None:
        for runaway in (
            "let rec f n = 1 + f (n + 1)",
            "let f n = let rec grow xs = grow (n :: xs) in grow []",
            "let f n = let rec grow xs = grow (Array.make 100000 n :: xs) in grow []",
            "let f n = let rec grow xs = grow (Array.push [n] xs) in grow Array.empty",
            'let f n = let rec grow text = grow (text ++ "x") in grow ""',
            "data rec T = L | N of T, T\n"
            "let rec tree n = if n = 40 then L else N (tree (n + 1)) (tree (n + 1))\n"
            "let f n = match tree n with | L => 0 | _ => 1 end",
        ):
            self.compile(f'import Array\n{runaway}\nlet _ = printStr "kept"; printInt (f 0)\n')
            result = self.node("--max-old-space-size=64", "p.js")
            self.assertEqual((result.returncode, result.stdout), (2, b"kept"), runaway)
            self.assertRegex(result.stderr, rb"\Aerror: out of memory[^\n]*\n\Z")

    def test_garbage_does_not_fill_the_heap(self) -> None:
        self.compile(
            "import Array\nlet kept = Array.make 5000000 1\n"
            "let step sum i = sum + Array.get i (Array.make 500000 i)\n"
            "let _ = printInt (foldl step 0 (range 100) + Array.get 0 kept)\n"
        )
        self.assertEqual(self.node("--max-old-space-size=64", "p.js").stdout, b"4951\n")

    def test_a_long_array_takes_a_word_an_item(self) -> None:
        self.compile("import Array\nlet _ = printInt (Array.get 34000002 (Array.make 34000003 7))")
        self.assertEqual(self.node("--max-old-space-size=500", "p.js").stdout, b"7\n")

    def test_a_file_read_to_its_end_holds_no_descriptor(self) -> None:
        self.write("a", "one\n")
        self.compile(
            IMPORTS + "let handle with Failure.orStop\n"
            'let show _ = printStr (File.read "a"); File.foldLines (fn () l => printStr l) () "a"\n'
            "let _ = List.iter show (range 100)\n"
        )
        output = subprocess.check_output(["sh", "-c", "ulimit -n 64 && exec node p.js"],
                                         cwd=self.directory, timeout=TIMEOUT_SECONDS)
        self.assertEqual(output, b"one\none" * 100)

    def test_a_closed_pipe_ends_an_endless_writer(self) -> None:
        self.compile(LINES)
        reader, writer = self.pipe()
        reader.close()
        for line_count in ("-1", "1"):
            result = self.node("p.js", line_count, stdout=writer)
            self.assertEqual((result.returncode, result.stderr), (2, b""))

    def test_a_non_blocking_pipe_loses_nothing(self) -> None:
        self.compile("import String\nlet _ = printStr (String.repeat 3000000 'x')\n")
        reader, writer = self.pipe()
        os.set_blocking(writer.fileno(), False)
        process = self.start(stdout=writer)
        writer.close()
        self.assertEqual(len(reader.read()), 3000000)
        self.assertEqual(process.wait(TIMEOUT_SECONDS), 0)

    def test_a_prompt_precedes_the_wait_for_input(self) -> None:
        self.compile('let _ = printStr "name? "; printStr (readLine ())\n')
        (answers, keyboard), (screen, output) = self.pipe(), self.pipe()
        os.set_blocking(answers.fileno(), False)
        self.start(stdin=answers, stdout=output)
        self.assertEqual(self.next_bytes(screen.fileno()), b"name? ")
        keyboard.write(b"Ada\n")
        self.assertEqual(self.next_bytes(screen.fileno()), b"Ada")

    def test_a_terminal_gets_each_line_at_once(self) -> None:
        self.compile('let rec spin n = spin (n + 1)\nlet _ = printInt 1; printInt (spin 0)\n')
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        self.start(stdout=terminal)
        self.assertEqual(self.next_bytes(screen)[:1], b"1")

    def test_forgotten_channels_write_in_order(self) -> None:
        self.compile(
            'let _ = outputString (openOut "a") "the first"\n'
            'let second = openOut "a"\n'
            'let _ = outputString second "2nd"; closeOut second\n'
            'let _ = outputString (openOut "b") "kept"; runtimeError "stop"\n'
        )
        self.assertEqual(self.node("p.js").returncode, 3)
        self.assertEqual((self.read("a"), self.read("b")), (b"2nd", b"kept"))

    def test_replacing_a_file_keeps_its_links_and_permissions(self) -> None:
        self.compile(
            IMPORTS + "let handle with Failure.orStop\n"
            'let _ = List.iter (fn path => File.write path path) Sys.args\n'
        )
        self.write("d/old", "old")
        (self.directory / "d/old").chmod(0o640)
        (self.directory / "link").symlink_to("d/old")
        (self.directory / "dangling").symlink_to("d/new")
        result = self.node("p.js", "link", "dangling", "d")
        self.assertIn(b"cannot write 'd': Is a directory", result.stderr)
        self.assertEqual((self.read("d/old"), self.read("d/new")), (b"link", b"dangling"))
        self.assertEqual((self.directory / "d/old").stat().st_mode & 0o777, 0o640)
        self.assertEqual(sorted(os.listdir(self.directory / "d")), ["new", "old"])

    def test_array_versions_used_by_turns_part(self) -> None:
        """Walking between the two at every step would take hours."""
        self.compile(
            "import Array\nlet first = Array.init 1000000 (fn i => i)\n"
            "let rec flip i a =\n"
            "  if i < 0 then a else flip (i - 1) (Array.set i (Array.get (999999 - i) first) a)\n"
            "let _ = printIntList [Array.get 0 (flip 999999 first), Array.get 0 first]\n"
        )
        self.assertEqual(self.node("p.js").stdout, b"[999999, 0]\n")

    def test_a_hook_without_output_uses_the_console(self) -> None:
        self.compile('let _ = printStr "100%"; printStr "%d\\n\\nlast"\n')
        result = self.node("-e", "globalThis.hvm = {}; require('./p.js')")
        self.assertEqual(result.stdout, b"100%%d\n\nlast\n")

    def test_a_missing_primitive_is_named(self) -> None:
        self.write("p.he", 'let _ = printInt ((extern "hvm_loopTime" : Unit ->[IO] Int) ())\n')
        result = self.execute("hvmc --target=js p.he -o p.js")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, "error: .*hvm_loopTime")
        self.assertNotIn("p.js", self.files())


@needs_node
class Size(ScriptTest):
    def output_of(self, program: str, level: str) -> bytes:
        self.write("p.he", program)
        self.succeed(f"hvmc {level} --target=js p.he")
        return subprocess.check_output(["node", "--stack-size=500", "p.js"], cwd=self.directory,
                                       timeout=TIMEOUT_SECONDS)

    def test_function_larger_than_the_fuel(self) -> None:
        """It takes a continuation, and is more than the trampoline allows between bounces."""
        terms = " + ".join(f"t {n}" for n in range(1500))
        program = ("signature T = | t : Int => Int\n"
                   f"let _ = printInt (handle {terms} with | t x => 1 + resume x end)")
        self.assertEqual(self.output_of(program, "-O0"), b"1125750\n")

    def test_more_values_than_the_stack_holds(self) -> None:
        """Neither constants nor locals may each take a word of one frame."""
        for item in ("1", "one"):
            program = ("import Sys\nlet one = Sys.intArg 0 1\n"
                       f"let _ = printInt (foldl (+) 0 [{', '.join([item] * 70000)}])")
            self.assertEqual(self.output_of(program, "-O0"), b"70000\n")


@needs_node
class Captures(ScriptTest):
    def run_counting(self, *arguments: int) -> tuple[str, int]:
        """The output of p.js in a small heap, and how many handler frames it pushes."""
        head = "function pushHandler(instance, k) {"
        script = self.read("p.js").decode().replace(head, head + " pushes++;")
        self.write("p.js", "let pushes = 0; process.on('exit', () => console.error(pushes));"
                   + script)
        result = subprocess.run(
            ["node", "--max-old-space-size=32", "p.js", *map(str, arguments)], cwd=self.directory,
            capture_output=True, text=True, check=True, timeout=TIMEOUT_SECONDS)
        return result.stdout, int(result.stderr)

    def generator_pushes(self, depth: int, turns: int, copies: int = 1) -> int:
        self.compile(BURIED_GENERATOR)
        output, pushes = self.run_counting(depth, turns, copies)
        self.assertEqual(output, f"{copies * (1 + turns + depth)}\n1\n")
        return pushes

    def test_a_yield_does_not_pay_for_each_handler_or_keep_its_history(self) -> None:
        self.assertLess(self.generator_pushes(1000, 300000), 3 * self.generator_pushes(10, 300000))

    def test_copies_that_take_turns_share_most_of_their_handlers(self) -> None:
        self.assertLess(self.generator_pushes(1000, 10000, copies=2),
                        10 * self.generator_pushes(10, 10000, copies=2))

    def test_installing_and_leaving_handlers_between_yields_is_not_quadratic(self) -> None:
        self.assertLess(self.generator_pushes(10000, 0), 20 * self.generator_pushes(1000, 0))

    def test_a_shallow_handler_does_not_pay_for_each_searching_one(self) -> None:
        pushes = {}
        for depth in (100, 3000):
            self.compile(BURIED_PRODUCER.replace("DEPTH", str(depth)), "p.eff")
            output, pushes[depth] = self.run_counting()
            self.assertIn("- : int = 20000\n", output)
        self.assertLess(pushes[3000], 3 * pushes[100])


class Page(ScriptTest):
    def browse(self, hook: str = "") -> Any:
        """What p.js gives the hook when pasted into a page: its streams and its status."""
        script = self.read("p.js").decode("ascii")
        self.assertNotRegex(script, r"(?i)</script|<!--")
        self.write(
            "p.html",
            "<!DOCTYPE html><meta charset=utf-8><output></output><script>"
            "const seen = {stdout: '', stderr: ''};"
            "hvm = {output(text, stream) { seen[stream] += text; },"
            "  exit(status) { seen.status = status; }, " + hook + "};"
            f"</script><script>{script}</script><script>"
            "document.querySelector('output').textContent = JSON.stringify(seen);</script>",
        )
        (report,) = re.findall(r"<output>(.*)</output>", load_page(self.directory / "p.html"))
        return json.loads(html.unescape(report))

    def test_program_text_stays_text(self) -> None:
        name = "</script><!--'\"\\\u017c.he"
        self.compile(
            "import Array\n"
            "let rec (</) a b = if a = 0 then b else 1 + ((a - 1) </ b)\n"
            "let rec this' class = if class < 2 then 1 else this' (class - 1) + this' (class - 2)\n"
            f'let _ = printStr "{MARKUP}\\"\\\\"\n'
            "let _ = printInt (Array.get (this' (readInt () </ 2)) (Array.make 1 0))\n",
            name,
        )
        seen = self.browse("input: '3'")
        self.assertEqual((seen["stdout"], seen["status"]), (MARKUP + '"\\', 2))
        self.assertIn(name, seen["stderr"])
        self.assertIn("error: index 8 is outside an array of length 1\n", seen["stderr"])

    def test_the_hook_supplies_the_surroundings(self) -> None:
        self.compile(IMPORTS + ECHO + OPEN_MISSING)
        seen = self.browse(
            "arguments: ['\u017c'], environment: {GREETING: 'hi'},"
            "input: (chunks => () => chunks.shift())(['4', '1\\n\u00e9', '\\n'])"
        )
        self.assertEqual(seen, {"stdout": "\u017c|hi|42|\u00e9|ENOSYS", "stderr": "", "status": 0})

    def test_a_character_may_be_written_in_pieces(self) -> None:
        self.compile(
            'import String\nlet text = "\U0001F600"\n'
            "let _ = foldl (fn () i => outputString stderr (String.sub i 1 text)) () (range 4)\n"
            "let _ = printStr (String.take 2 text)\n"
        )
        self.assertEqual(self.browse(), {"stdout": "\ufffd", "stderr": "\U0001F600", "status": 0})

    def test_the_example_shows_its_program(self) -> None:
        for name in ("index.html", "hook.js"):
            self.write(name, (ROOT / "examples/page" / name).read_bytes())
        page = self.directory / "index.html"
        self.assertIn(">not built<", load_page(page))
        source = (ROOT / "examples/probability.he").read_text()
        self.compile(source, output="program.js")
        dom = load_page(page)
        self.assertIn(">exit status 0<", dom)
        shown = "".join(re.findall(r'<span class="stdout">([^<]*)</span>', dom))
        self.assertEqual(shown.splitlines(), re.findall(r"// expect: (.*)", source))


if __name__ == "__main__":
    unittest.main()
