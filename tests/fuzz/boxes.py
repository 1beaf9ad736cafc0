"""Sketches of recursive functions that take and return pairs, records, options and floats.

The optimiser passes their parts instead, unless one use or source among the many forbids it.
"""

from typing import NamedTuple

import updates
from sketches import Sketch
from updates import Nest

ACTIVATIONS = 8  # of one function, at most, in a recursion of depth two


def some_box(s: Sketch) -> Nest:
    kinds = ("Pair", "Pair", "Tally", "Slot")
    layers = [s.g.pick(kinds) for _ in range(s.g.pick((0, 1, 1, 1, 2, 2, 3)))]
    if layers and s.g.chance(0.2):
        return Nest((*layers, "Array", "Int"))
    return Nest((*layers, s.g.pick(("Int", "Float", "Float", "String")) if layers else "Float"))


class Boxes(NamedTuple):
    """What there is of one type, at one place of a sketch."""

    s: Sketch
    of: Nest
    oddity: float  # how likely each choice is to be one that stands in the optimiser's way
    variables: tuple[str, ...] = ()
    callees: tuple[str, ...] = ()  # each lacks only its box

    def having(self, variable: str) -> "Boxes":
        return self._replace(variables=(*self.variables, variable))

    def simple(self) -> str:
        s, g = self.s, self.s.g
        if not self.variables or g.chance(0.3):
            made = updates.make(s._replace(integers=("1", "6")) if g.chance(0.3) else s, self.of)
            return f"(opaque {made})" if g.chance(self.oddity) else made
        variable = g.pick_recent(self.variables)
        if g.chance(self.oddity):
            return g.pick((f"(opaque {variable})", f"(either {s.atom()} {variable} {variable})"))
        return variable if g.chance(0.3) else updates.update(s, self.of, variable)

    def use(self, variable: str) -> str:
        if self.s.g.chance(self.oddity):
            return f"({self.of.hasher()} (opaque {variable}))"
        return f"({updates.read(self.s, self.of, variable)})"

    def call(self) -> str:
        return f"({self.s.g.pick(self.callees)} {self.simple()})"

    def box(self, calls: int) -> str:
        """No path makes more than `calls` calls."""
        s, g = self.s, self.s.g
        if calls == 0:
            return self.simple()
        name, way = g.name("v"), g.pick(("tail", "branch", "join", "let", "let", "let", "loop"))
        if way == "tail":
            return self.call()
        if way == "branch":
            failure = g.may_fail and g.chance(0.3)
            other = f"(failing {s.atom()})" if failure else self.box(calls - 1)
            return f"(if odd {s.atom()} then {self.box(calls)} else {other})"
        first = self.call()
        if way == "join":
            first = f"(if odd {s.atom()} then {first} else {self.simple()})"
        if way == "loop" and calls > 1:
            go, calls = g.name("go"), calls - 1
            first = (f"(let rec {go} turns {name} = if turns <= 0 then {name} else"
                     f" {go} (turns - 1) ({g.pick(self.callees)} {name}) in"
                     f" {go} (opaque 2) {self.simple()})")
        number = g.name("n")
        rest = self.having(name)._replace(s=s.having(number)).box(calls - 1)
        return (f"(let ({name} : {self.of.text()}) = {first} in\n"
                f"let {number} = {self.use(name) if g.chance(0.8) else s.integer()} in {rest})")


HELPERS = """let rec either n a b = if (n &&& 3) = 0 then a else
  let c = either ((n &&& 3) - 1) b a in let _ = trace 1 in c in
let rec failing n = if odd n then runtimeError "odd" else let _ = failing 1 in failing 1 in"""


def group(s: Sketch, size: int) -> str:
    g, of = s.g, some_box(s)
    names = [g.name("f") for _ in range(g.pick((1, 1, 2, 3)))]
    outside = Boxes(s, of, g.pick((0, 0, 0.05, 0.2)), (), tuple(f"{f} 2" for f in names))
    inside = Boxes(s.having("depth").repeated(4 * ACTIVATIONS), of, outside.oddity, ("box",),
                   tuple(f"{f} (depth - 1)" for f in names))
    members = [f"{f} depth (box : {of.text()}) = if depth <= 0 then {inside.simple()}\n"
               f"else {inside.box(g.pick((1, 2, 2)))}" for f in names]
    if g.chance(outside.oddity * 2):
        outside = outside._replace(callees=(*outside.callees, f"opaque {names[0]} 2"))
    result = g.name("v")
    return "\n".join([
        HELPERS, "let rec " + "\nand ".join(members) + " in",
        f"let ({result} : {of.text()}) = {outside.box(g.pick((1, 2)))} in",
        f"mix (either {s.atom()} 3 4) (mix {outside.use(result)} {s.integer(size // 2)})"])


def deep(s: Sketch, size: int) -> str:
    """Every shot from the bottom returns its parts through frames that it shares with others."""
    g, of, go = s.g, some_box(s), s.g.name("go")
    quiet = Boxes(s._replace(effects=()).having("depth"), of, 0)
    bottom = updates.make(s._replace(integers=("bottom",)), of)
    return (f"let rec {go} depth = if depth <= 0 then (let bottom = {s.integer()} in {bottom})\n"
            f"else let (box : {of.text()}) = {go} (depth - 1) in\n"
            f"{updates.update(quiet.s, of, 'box')} in\n"
            f"let (box : {of.text()}) = {go} (opaque {g.pick((3, 150, 300))}) in\n"
            f"mix {quiet._replace(s=s).use('box')} {s.integer(size // 2)}")


def polymorphic(s: Sketch, size: int) -> str:
    """A polymorphic function is given boxes by some calls, and other values by others."""
    g, go = s.g, s.g.name("go")
    calls = []
    for of in (some_box(s), g.pick((some_box(s), Nest(("Int",))))):
        boxes = Boxes(s, of, 0.2)
        calls.append(f"(let ((box : {of.text()}), count) = {go} 2 {boxes.simple()} {boxes.simple()}"
                     f" in mix count {boxes.use('box')})")
    return (f"let rec {go} depth a b = if depth <= 0 then (a, {s.atom()}) else\n"
            f"let (c, count) = {go} (depth - 1) b a in ({g.pick('abc')}, count + 1) in\n"
            f"mix (mix {' '.join(calls)}) {s.integer(size // 2)}")
