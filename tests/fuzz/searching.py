"""Random Eff and algeff programs, dense in searching handlers, shallow handlers and lifts.

Every expression and every operation is on integers, so any part can shrink to a literal. algeff
needs a function to be called in the very row that it was made for; Eff does not care.
"""

from random import Random
from typing import Callable, Iterator, NamedTuple

import reinstalls

Row = tuple[str, ...]  # sorted, since different labels commute
OPERATIONS = ("A", "B", "C")


class Node(NamedTuple):
    template: str  # with {} for each part
    parts: tuple["Node", ...] = ()

    def text(self) -> str:
        return "(" + self.template.format(*(part.text() for part in self.parts)) + ")"


class Language(NamedTuple):
    suffix: str
    has_rows: bool
    program: str
    binary: str
    condition: str
    function: str
    recursion: str
    perform: str
    clause: str
    ending: str


EFF = Language(
    ".eff", False,
    "".join(f"effect {name} : int -> int\n" for name in OPERATIONS) + ";; handle {} with"
    + "".join(f" | effect ({name} x) k -> print x; k (x + 1)" for name in OPERATIONS) + "\n",
    "{{}} {op} {{}}", "if {} <= {} then {} else {}", "fun {x} -> ",
    "let rec {f} {n} = if {n} <= 0 then {{}} else {{}} + {f} ({n} - 1) in {f} 3",
    "perform ({op} {{}})", " | effect ({op} {x}) {k} -> ", " | {x} -> {body}")
ALGEFF = Language(
    ".rkt", True, "#lang algeff\n{}\n",
    "{op}({{}}, {{}})", "if <=({}, {}) then {} else {} end", "fun {x} ",
    "letrec {f} {n} = if <=({n}, 0) then {{}} else +({{}}, {f} -({n}, 1)) end in {f} 3",
    "{op} {{}}", " | {op} {x} {k} -> ", " | return {x} -> {body} end")


class Function(NamedTuple):
    name: str
    row: Row
    arity: int = 1


class Scope(NamedTuple):
    row: Row = ()
    variables: tuple[str, ...] = ()
    functions: tuple[Function, ...] = ()

    def under(self, operations: list[str]) -> "Scope":
        return self._replace(row=tuple(sorted((*self.row, *operations))))

    def having(self, *names: str) -> "Scope":
        return self._replace(variables=(*self.variables, *names))

    def calling(self, function: Function) -> "Scope":
        return self._replace(functions=(*self.functions, function))


class Generator:
    def __init__(self, seed: int, language: Language) -> None:
        self.random, self.language, self.name_count = Random(seed), language, 0

    def name(self) -> str:
        self.name_count += 1
        return f"v{self.name_count}"

    def expression(self, scope: Scope, size: int) -> Node:
        if size <= 1:
            known = scope.variables[-4:] if self.random.random() < 0.7 else ()
            return Node(self.random.choice(known or [str(self.random.randrange(10))]))
        rules = [self.arithmetic, self.choice, self.definition, self.function, self.recursion,
                 self.perform, self.call, self.lift, self.handle, self.idiom]
        weights = [3, 1, 1, 1, 0.4, 5, 4, 1, size / 6, 0 if self.language.has_rows else size / 20]
        return self.random.choices(rules, weights)[0](scope, size - 1)

    def idiom(self, scope: Scope, size: int) -> Node:
        return self.several(reinstalls.template(self.random, OPERATIONS), scope, size)

    def several(self, template: str, scope: Scope, size: int) -> Node:
        count = template.count("{}")
        return Node(template, tuple(self.expression(scope, size // count) for _ in range(count)))

    def arithmetic(self, scope: Scope, size: int) -> Node:
        return self.several(self.language.binary.format(op=self.random.choice("+-")), scope, size)

    def choice(self, scope: Scope, size: int) -> Node:
        return self.several(self.language.condition, scope, size)

    def definition(self, scope: Scope, size: int) -> Node:
        name = self.name()
        parts = self.expression(scope, size // 2), self.expression(scope.having(name), size // 2)
        return Node(f"let {name} = {{}} in {{}}", parts)

    def function(self, scope: Scope, size: int) -> Node:
        name, param = self.name(), self.name()
        inside = scope.under(self.random.sample(OPERATIONS, self.random.randrange(2)))
        body = self.expression(inside.having(param), size // 3)
        rest = self.expression(scope.calling(Function(name, inside.row)), size * 2 // 3)
        return Node(f"let {name} = {self.language.function.format(x=param)}{{}} in {{}}",
                    (body, rest))

    def recursion(self, scope: Scope, size: int) -> Node:
        counter = self.name()
        template = self.language.recursion.format(f=self.name(), n=counter)
        return self.several(template, scope.having(counter), size)

    def perform(self, scope: Scope, size: int) -> Node:
        if self.language.has_rows and not scope.row:
            return self.handle(scope, size)
        operation = self.random.choice(scope.row or OPERATIONS)
        return self.several(self.language.perform.format(op=operation), scope, size)

    def call(self, scope: Scope, size: int) -> Node:
        usable = [function for function in scope.functions
                  if function.row == scope.row or not self.language.has_rows]
        if not usable:
            return self.arithmetic(scope, size)
        function = self.random.choice(usable[-3:])
        return self.several(function.name + " {}" * function.arity, scope, size)

    def lift(self, scope: Scope, size: int) -> Node:
        if not self.language.has_rows or not scope.row:
            return self.perform(scope, size)
        at = self.random.randrange(len(scope.row))
        inside = scope._replace(row=scope.row[:at] + scope.row[at + 1:])
        return self.several(f"lift {scope.row[at]} {{}}", inside, size)

    def clause_body(self, scope: Scope, resumption: Function, size: int) -> Node:
        if resumption.row == scope.row and self.random.random() < 0.5:
            return self.several(resumption.name + " {}" * resumption.arity, scope, size // 2)
        return self.expression(scope.calling(resumption), size)

    def handle(self, scope: Scope, size: int) -> Node:
        operations = self.random.sample(OPERATIONS, self.random.choice((1, 1, 2)))
        kind = self.random.choice(("deep", "deep", "shallow", "stateful"))
        inside, clauses = scope.under(operations), ""
        parts = [self.expression(inside, size * 2 // 3)]
        for operation in (*operations, None):
            x, k, states = self.name(), self.name(), [self.name()] * (kind == "stateful")
            head = "".join(self.language.function.format(x=state) for state in states)
            outside = scope.having(x, *states)
            if operation is None:
                clauses += self.language.ending.format(x=x, body=f"({head}{{}})")
                parts.append(self.expression(outside, self.random.randrange(5)))
                break
            resumption = Function(k, (inside if kind == "shallow" else scope).row, 1 + len(states))
            clauses += self.language.clause.format(op=operation, x=x, k=k) + f"({head}{{}})"
            parts.append(self.clause_body(outside, resumption, 3 + size // 4))
        prefix, initial = "shallow " * (kind == "shallow"), " 1" * (kind == "stateful")
        return Node(f"({prefix}handle {{}} with{clauses}){initial}", tuple(parts))


def generate(seed: int) -> tuple[Language, Node]:
    language = (EFF, ALGEFF)[seed % 2]
    return language, Generator(seed, language).expression(Scope(), 90)


def smaller(node: Node) -> Iterator[Node]:
    if node.parts:
        yield Node("1")
    for index, part in enumerate(node.parts):
        for other in smaller(part):
            yield node._replace(parts=(*node.parts[:index], other, *node.parts[index + 1:]))


def shrink(node: Node, still_holds: Callable[[Node], bool]) -> Node:
    while found := next(filter(still_holds, smaller(node)), None):
        node = found
    return node
