"""Generates large Helium programs, to time the compiler on.

A program is a set of files made of features: a few types and functions in one of several styles,
entered through `runN : Int -> Int`. Features call helpers of earlier files, every one counts
towards the printed result, and the input comes from the command line, so that nothing can be
dropped or worked out in advance.
"""

import random
from pathlib import Path

LINES_PER_FILE = 500
LIBRARY = ["Array", "Choice", "Error", "Float", "Int", "List", "Map", "Reader", "State", "String"]


class Features:
    """Each style gives the text of feature number `n`, in a shape of its own."""

    def __init__(self, rng: random.Random, helpers: list[str]) -> None:
        self.rng = rng
        self.helpers = helpers

    def number(self) -> int:
        return self.rng.randint(2, 97)

    def term(self, *names: str, depth: int = 2) -> str:
        """A parenthesised integer expression over `names`."""
        if depth == 0:
            return self.rng.choice(names)
        a, b = (self.term(*names, depth=self.rng.randrange(depth)) for _ in range(2))
        return self.rng.choice([
            f"({a} + {b})", f"({a} - {self.number()})", f"({a} * {self.number()} + {b})",
            f"({a} ^^^ {b})", f"(Int.max {a} {b})", f"({self.rng.choice(self.helpers)} {a} {b})",
            f"(if {a} < {self.number()} then {b} else {self.number()})",
        ])

    def any(self, n: int) -> str:
        styles = [self.syntax_tree, self.records, self.state_machine, self.own_handler,
                  self.library_handlers, self.search, self.functor, self.numerics]
        return self.rng.choice(styles)(n)

    def syntax_tree(self, n: int) -> str:
        kinds = range(self.rng.randint(2, 6))
        constructors = "".join(f"| Op{n}x{k} of Tree{n}, Tree{n}\n" for k in kinds)
        values = "".join(
            f"  | Op{n}x{k} l r =>\n    let a = value{n} env l in\n    let b = value{n} env r in\n"
            f"    {self.term('a', 'b')}\n" for k in kinds)
        rules = "".join(
            f"  | Op{n}x{k} (Lit{n} a) (Lit{n} b) => Lit{n} {self.term('a', 'b', depth=1)}\n"
            f"  | Op{n}x{k} l r => Op{n}x{k} (simplify{n} l) (simplify{n} r)\n" for k in kinds)
        choices = "".join(
            f"  elif (seed &&& 7) = {k} then Op{n}x{k} (grow{n} (depth - 1) (seed + 1)) leaf\n"
            for k in kinds)
        return f"""data rec Tree{n} =
| Lit{n} of Int
| Var{n} of String
{constructors}
let rec value{n} env tree =
  match tree with
  | Lit{n} a => a
  | Var{n} name => env name
{values}  end

let rec simplify{n} tree =
  match tree with
{rules}  | _ => tree
  end

let rec grow{n} depth seed =
  let leaf = Lit{n} {self.number()} in
  if depth = 0 then Var{n} "v{self.number()}"
{choices}  else Lit{n} seed

let run{n} x = value{n} (fn name => String.length name + x) (simplify{n} (grow{n} 4 x))
"""

    def records(self, n: int) -> str:
        fields = [f"f{k}" for k in range(self.rng.randint(2, 5))]
        pattern = f"(Row{n} name {' '.join(fields)})"
        stages = self.rng.choices([
            f"List.filter (fn row => score{n} row > {self.number()})",
            f"List.map (adjust{n} x)",
            f"List.sort (fn a b => Int.compare (score{n} a) (score{n} b))",
            f"List.concatMap (fn row => [row, adjust{n} {self.number()} row])",
            "List.rev",
        ], k=self.rng.randint(2, 4))
        pipeline = "".join(f"  let rows = {stage} rows in\n" for stage in stages)
        return f"""data Row{n} = Row{n} of String, {', '.join('Int' for _ in fields)}

let score{n} {pattern} =
  String.length name + {self.term(*fields)}

let adjust{n} by {pattern} =
  Row{n} (name ++ "'") {self.term('by', 'f0')} {' '.join(fields[1:])}

let row{n} x i =
  Row{n} ("row " ++ stringOfInt i) {' '.join(self.term('x', 'i', depth=1) for _ in fields)}

let run{n} x =
  let rows = List.init {self.rng.randint(3, 9)} (row{n} x) in
{pipeline}  foldl (fn total row => total + score{n} (adjust{n} total row)) 0 rows
"""

    def state_machine(self, n: int) -> str:
        states = [f"Phase{n}x{k}" for k in range(self.rng.randint(3, 7))]
        constructors = "".join(f"| {state} of Int\n" for state in states)
        moves = "".join(
            f"  | {state} a, {event} b => {self.rng.choice(states)} {self.term('a', 'b')}\n"
            for state in states for event in self.rng.sample([f"Tick{n}", f"Send{n}"], k=1))
        outcomes = "".join(f"  | {state} a => {self.term('a', depth=1)}\n" for state in states)
        return f"""data Phase{n} =
{constructors}
data Event{n} = Tick{n} of Int | Send{n} of Int | Reset{n}

let step{n} phase event =
  match phase, event with
{moves}  | _, Reset{n} => {states[0]} 0
  | _ => phase
  end

let event{n} i =
  if (i &&& 15) = 0 then Reset{n}
  elif (i &&& 1) = 0 then Tick{n} i
  else Send{n} {self.term('i')}

let run{n} x =
  match foldl step{n} ({states[0]} x) (List.init 8 (fn i => event{n} (x + i))) with
{outcomes}  end
"""

    def own_handler(self, n: int) -> str:
        operations = [f"op{n}x{k}" for k in range(self.rng.randint(1, 4))]
        declarations = "".join(f"| {op} : Int => Int\n" for op in operations)
        clauses = "".join(f"  | {op} a => fn s => {self.clause()}\n" for op in operations)
        calls = "".join(f"    let a = {op} `h {self.term('a', 'i')} in\n" for op in operations)
        return f"""signature Service{n} =
{declarations}| quit{n} : {{T : Type}}, Int => T

let serve{n} initial =
  handler
{clauses}  | quit{n} code => fn s => code + s
  | return a => fn s => {self.term('a', 's')}
  | finally run => run initial
  end

let rec client{n} `h i a =
  if i = 0 then a
  elif a = {self.number()} then quit{n} `h i
  else (
{calls}    client{n} `h (i - 1) a)

let run{n} x = handle `h in client{n} `h {self.rng.randint(2, 9)} x with serve{n} x
"""

    def clause(self) -> str:
        a, b = self.term("a", "s"), self.term("a", "s", depth=1)
        return self.rng.choice([
            f"resume {a} s", f"resume s {a}", f"resume {a} {b}", f"{b} + resume {a} s",
            f"if a = s then {b} else resume {a} (s + 1)",
        ])

    def library_handlers(self, n: int) -> str:
        return f"""let rec audit{n} `r `s `e items =
  match items with
  | [] => State.get `s ()
  | item :: rest =>
    let limit = Reader.ask `r () in
    if item = limit then error `e "item {self.number()} is at the limit"
    else (
      State.modify `s (fn total => {self.term('total', 'item', 'limit')});
      audit{n} `r `s `e rest)
  end

let run{n} x =
  let handle `e with Error.catch String.length in
  let handle `r with Reader.run {self.term('x')} in
  let handle `s with State.eval {self.number()} in
  audit{n} `r `s `e (List.map (fn i => {self.term('i', 'x')}) (range {self.rng.randint(3, 9)}))
"""

    def search(self, n: int) -> str:
        names = ["a", "b", "c"][:self.rng.randint(2, 3)]
        picks = "".join(f"  let {name} = Choice.between `c 1 {self.rng.randint(2, 5)} in\n"
                        for name in names)
        return f"""let candidate{n} `c x =
{picks}  Choice.guard `c ({self.term(*names)} <> x);
  (a, {self.term('x', *names)})

let run{n} x =
  let found = handle `c in candidate{n} `c x with Choice.all in
  foldr (fn (a, b) best => {self.term('a', 'b')} + best) 0 found
"""

    def functor(self, n: int) -> str:
        return f"""module Tally{n} (Key : Map.Order) = struct
  module Counts = Map Key

  let count key counts =
    handle Counts.find key counts with
    | Map.not_found _ => {self.number()}
    end

  let record counts key =
    let old = count key counts in
    Counts.add key {self.term('old')} counts

  let ofList keys = foldl record Counts.empty keys
end

module Numbers{n} = Tally{n} Int

let run{n} x =
  let keys = List.init {self.rng.randint(3, 9)} (fn i => {self.term('i', 'x')}) in
  Numbers{n}.count x (Numbers{n}.ofList keys)
"""

    def numerics(self, n: int) -> str:
        function = self.rng.choice(["sin", "cos"])
        return f"""let rec smooth{n} i samples =
  if i >= Array.length samples then samples
  else (
    let before = Array.get (i - 1) samples in
    let here = Array.get i samples in
    smooth{n} (i + 1) (Array.set i (0.{self.number()} *. before +. 0.1 *. here) samples))

let run{n} x =
  let sample i = Float.{function} (Float.ofInt {self.term('i', 'x')}) in
  let samples = smooth{n} 1 (Array.init {self.number()} sample) in
  Float.toInt (Array.foldl (fn sum y => sum +. y *. y) 0.0 samples)
"""


def module(rng: random.Random, index: int) -> str:
    imports = [f"Part{i}" for i in sorted(rng.sample(range(index), min(index, 3)))]
    features = Features(rng, ["mix", *(f"{name}.mix" for name in imports)])
    parts = ["".join(f"import {name}\n" for name in LIBRARY + imports),
             f"let mix a b = (a * {features.number()} + b) &&& 65535\n"]
    count = 0
    while sum(part.count("\n") + 1 for part in parts) + count < LINES_PER_FILE - 10:
        parts.append(features.any(count))
        count += 1
    calls = "".join(f"  let x = mix x (run{n} x) in\n" for n in range(count))
    return "\n".join([*parts, f"let run x =\n{calls}  x\n"])


def write_program(directory: Path, lines: int) -> tuple[Path, int]:
    """Gives the main file and the exact number of lines. The text is the same every time."""
    rng = random.Random(1)
    files: dict[str, str] = {}
    while sum(text.count("\n") + 2 for text in files.values()) < lines:
        files[f"Part{len(files)}"] = module(rng, len(files))
    imports = "".join(f"import {name}\n" for name in ["Sys", *files])
    calls = "".join(f"  let x = {name}.run x in\n" for name in files)
    files["main"] = f"{imports}\nlet _ =\n  let x = Sys.intArg 0 1 in\n{calls}  printInt x\n"
    directory.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (directory / f"{name}.he").write_text(text)
    return directory / "main.he", sum(text.count("\n") for text in files.values())
