"""Sketches that update nested containers, and read their old versions before and afterwards."""

from typing import NamedTuple

from context import Generator
from sketches import Sketch

LENGTH = 3  # of every array


class Nest(NamedTuple):
    """A type: containers from the outside in, and then what the innermost holds."""

    layers: tuple[str, ...]

    @property
    def kind(self) -> str:
        return self.layers[0]

    @property
    def inner(self) -> "Nest":
        return Nest(self.layers[1:])

    def text(self) -> str:
        if len(self.layers) == 1:
            return self.kind
        return f"({self.kind} {self.inner.text()}{' Int' * (self.kind == 'Pair')})"

    def hasher(self) -> str:
        if len(self.layers) == 1:
            return "hash" + self.kind
        return f"(hash{self.kind} {self.inner.hasher()}{' hashInt' * (self.kind == 'Pair')})"


def some_nest(g: Generator) -> Nest:
    kinds = ("Array",) * 4 + ("Tally", "Tally", "Pair", "Slot")
    layers = [g.pick(kinds) for _ in range(g.pick((1, 2, 2, 3)))]
    return Nest((*layers, g.pick(("Int", "Int", "Float", "String"))))


def make(s: Sketch, of: Nest) -> str:
    n = s.atom()
    if len(of.layers) == 1:
        scale = s.g.pick(("1.0", "3.0e37"))  # the larger products are boxed
        return {"Int": n, "Float": f"(Float.ofInt ({n} &&& 63) *. {scale})",
                "String": f"(stringOfInt {n})"}[of.kind]
    if of.kind == "Array":
        i = s.g.name("i")
        return s.g.pick((f"(Array.make {LENGTH} {make(s, of.inner)})",
                         f"(Array.init {LENGTH} (fn {i} => {make(s.having(i), of.inner)}))"))
    item = make(s, of.inner)
    return {"Tally": f"{{tallied = {item}; tally = {n}}}", "Pair": f"({item}, {n})",
            "Slot": f"(if ({n} &&& 3) = 0 then Vacant else Taken {n} {item})"}[of.kind]


def index(s: Sketch) -> str:
    if s.g.may_fail and s.g.chance(0.2):
        return f"({s.atom()} &&& {LENGTH})"
    return s.g.pick((str(s.g.random.randrange(LENGTH)), f"({s.atom()} &&& 1)",
                     f"(({s.atom()} &&& 255) % {LENGTH})"))


def read(s: Sketch, of: Nest, value: str) -> str:
    """An integer from one part of the value. Some reads would be out of range but for a guard."""
    if of.kind == "String" and s.g.chance(0.7):
        return f"(String.length {value})"
    if len(of.layers) == 1:
        return f"({of.hasher()} {value})"
    part, is_shallow = s.g.name("v"), s.g.chance(0.2)
    deeper = read(s, of.inner, part)
    if of.kind == "Tally":
        return f"{value}.tally" if is_shallow else f"(let {part} = {value}.tallied in {deeper})"
    if of.kind == "Pair":
        return f"(let ({part}, count) = {value} in {'count' if is_shallow else deeper})"
    if of.kind == "Slot":
        return f"match {value} with Vacant => 5 | Taken count {part} => count + {deeper} end"
    if is_shallow:
        return f"(Array.length {value})"
    if s.g.chance(0.5):
        return f"(let {part} = Array.get {index(s)} {value} in {deeper})"
    at = f"(({s.atom()} &&& 7) - 2)"
    return (f"(if {at} < 0 || {at} >= Array.length {value} then 9 else\n"
            f"let {part} = Array.get {at} {value} in {deeper})")


def update_array(s: Sketch, of: Nest, array: str) -> str:
    item, other, i, j = s.g.name("v"), s.g.name("v"), index(s), index(s)
    way = s.g.pick(("update", "map", "set", "set", "move", "two"))
    new = update(s.repeated(LENGTH) if way == "map" else s, of.inner, item)
    if way == "update":
        return f"Array.update {i} (fn {item} => {new}) {array}"
    if way == "map":
        return f"Array.map (fn {item} => {new}) {array}"
    taken = f"let {item} = Array.get {i} {array} in"
    if way == "two":
        return (f"{taken} let {other} = Array.get {j} {array} in\n"
                f"Array.set {j} {update(s, of.inner, other)} (Array.set {i} {new} {array})")
    return f"{taken} Array.set {j if way == 'move' else i} {new} {array}"


def update_once(s: Sketch, of: Nest, value: str) -> str:
    if of.kind == "Array":
        return update_array(s, of, value)
    if len(of.layers) == 1:
        n = s.integer()
        return {"Int": f"mix {value} {n}", "Float": f"{value} +. Float.ofInt ({n} &&& 7)",
                "String": f"{value} ++ stringOfInt ({n} &&& 7)"}[of.kind]
    part = s.g.name("v")
    new = update(s, of.inner, part)
    return {
        "Tally": f"let {part} = {value}.tallied in {{tallied = {new}; tally = {value}.tally + 1}}",
        "Pair": f"let ({part}, _) = {value} in ({new}, snd {value} + 1)",
        "Slot": f"match {value} with Vacant => Taken 1 {make(s, of.inner)}\n"
                f"| Taken _ {part} => Taken {s.atom()} {new} end"}[of.kind]


def update(s: Sketch, of: Nest, value: str) -> str:
    new = f"({update_once(s, of, value)})"
    if len(of.layers) == 1 or s.g.chance(0.6):
        return new
    return f"(let new = {new} in let _ = trace {read(s, of, value)} in new)"


def versions(s: Sketch, size: int) -> str:
    """Each version comes from the last. Older ones are read late, or kept whole to the end."""
    g, of = s.g, some_nest(s.g)
    names, lines = [g.name("v")], []
    lines.append(f"let ({names[0]} : {of.text()}) = {g.pick(('', 'opaque '))}{make(s, of)} in")
    for _ in range(g.pick((1, 1, 2))):
        old, step, param, late = names[-1], g.name("step"), g.name("v"), g.name("n")
        names.append(g.name("v"))
        if g.chance(0.4):
            lines.append(f"let {step} ({param} : {of.text()}) = {update(s.repeated(2), of, param)}"
                         f" in\nlet {names[-1]} = {g.pick(('twice', 'opaque'))} {step} {old} in")
        else:
            lines.append(f"let {names[-1]} = {update(s, of, old)} in")
        lines.append(f"let {late} = mix {s.integer(size // 4)} {read(s, of, old)} in")
        lines.append(f"let _ = trace {late} in")
        s = s.having(late)
    kept = f"({of.hasher()} {g.pick(names)})" if g.chance(0.3) else "0"
    return "\n".join([*lines, f"mix ({of.hasher()} {names[-1]}) {kept}"])


def table_change(s: Sketch, row: Nest, key: str) -> str:
    if s.g.chance(0.4):
        return s.g.pick((f"add {key} {make(s, row)}", f"remove {key}"))
    if s.g.chance(0.3):
        new = update(s.repeated(16), row, "row")
        return (f"filterMap (fn key row => if String.length key + {read(s, row, 'row')} = 3"
                f" then None else Some {new})")
    return (f"update {key} (fn found => match found with None => Some {make(s, row)}\n"
            f"| Some row => if odd {s.atom()} then None else Some {update(s, row, 'row')} end)")


def table(s: Sketch, size: int) -> str:
    """Versions of a map, whose functor is applied anew, and of a string buffer."""
    g, module, row = s.g, s.g.name("Table"), Nest(some_nest(s.g).layers[-2:])
    hashing = f"let equal = String.equal let hash = {g.pick(('String.length', 'hashString'))}"
    functor = g.pick(("Map String", *[f"HashMap struct type this = String {hashing} end"] * 2))
    lines = [f"module {module} = {functor} in let text0 = StringBuf.empty in",
             f"let table0 = {module}.ofList (List.map (fn n => (stringOfInt n, {make(s, row)}))"
             f" (range {g.pick((0, 3, 12))})) in"]
    count = size // 3
    for new in range(1, count + 1):
        old, key = g.pick_recent(range(new)), f"(stringOfInt ({s.atom()} &&& 15))"
        lines.append(f"let table{new} = {module}.{table_change(s, row, key)} table{old} in\n"
                     f"let text{new} = StringBuf.addString text{old} {key} in")
    digests = (f"hashList (hashPair hashString {row.hasher()}) ({module}.toList table{version})"
               f" + hashString (StringBuf.contents text{version})"
               for version in (count, g.random.randint(0, count)))
    return "\n".join([*lines, "mix " + " ".join(f"({digest})" for digest in digests)])
