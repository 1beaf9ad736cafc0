"""What the rules of the generator share: the scope, and the source of choices, names and types."""

from dataclasses import dataclass
from itertools import accumulate
from random import Random
from typing import Callable, NamedTuple, Optional, Sequence, TypeVar

from library import SIGNATURE_ARITIES, Entry, array_of, list_of, pair_of
from terms import (BOOL, BOUND, CHAR, DATA, FLOAT, INT, POLYMORPHIC, RANGES, SHAPE, STREAM, STRING,
                   STRUCTURE, TREE, UNIT, VARIABLE, Declaration, Effects, Form, Term, Type,
                   function, hasher_type, is_large, subterms, variable)

T = TypeVar("T")

# Code may call something if its own weight times the callee's cost is within this.
WORK_LIMIT = 150


@dataclass
class Binding:
    term: Term
    cost: int = 2  # a guess at the work of one call or operation
    uses: int = 0
    most_uses: int = 1000
    first_argument: Optional[Term] = None  # the smaller one that a recursive call must pass


class Scope(NamedTuple):
    bindings: tuple[Binding, ...] = ()
    effects: Effects = frozenset()  # the instances that code here may perform on
    weight: int = 1  # a guess at how often code here runs
    types: tuple[Type, ...] = ()  # type variables

    def add(self, *bindings: Binding) -> "Scope":
        return self._replace(bindings=self.bindings + bindings)

    def bind(self, *patterns: Term) -> "Scope":
        binders = [term for pattern in patterns for term in subterms(pattern)
                   if term.form is Form.BIND]
        types = tuple(term.type for term in binders if term.type.name == term.name)
        return self.knowing(*types).add(*(Binding(variable(term)) for term in binders))

    def knowing(self, *types: Type) -> "Scope":
        return self._replace(types=self.types + types) if types else self

    def allowing(self, effects: Effects) -> "Scope":
        return self._replace(effects=effects)

    def repeated(self, times: int) -> "Scope":
        return self._replace(weight=self.weight * times)

    def affords(self, binding: Binding) -> bool:
        return binding.uses < binding.most_uses and (
            binding.cost <= 2 or binding.cost * self.weight <= WORK_LIMIT)

    def values(self) -> list[Binding]:
        return [binding for binding in self.bindings
                if binding.term.form is Form.VARIABLE and binding.first_argument is None]

    def instances(self) -> list[Binding]:
        return [binding for binding in self.bindings if binding.term.form is Form.INSTANCE
                and binding.term.name in self.effects and self.affords(binding)]


# A rule makes a term of a type and of roughly a size, or declines. A statement gives the scope
# after it, and the function that puts it in front of a term.
Rule = Callable[["Generator", Scope, Type, int], Optional[Term]]
Front = Callable[[Term], Term]
Step = tuple[Scope, Front]
Statement = Callable[["Generator", Scope, int], Optional[Step]]
Ending = Callable[[Scope, int], Term]


class Grammar(NamedTuple):
    leaf: Callable[["Generator", Scope, Type], Term]
    rules: dict[Rule, float]
    large_rules: dict[Rule, float]  # for the types that no type variable can stand for
    statements: dict[Statement, float]


class Generator:
    """Each program skews the weights its own way, since a fault may need a feature to be absent."""

    def __init__(self, seed: int, grammar: Grammar) -> None:
        self.random = Random(seed)
        self.leaf = grammar.leaf
        self.names = 0
        self.work = 0
        self.nesting = 0  # of the small value that is being made
        self.declarations: list[Declaration] = []
        self.may_fail = self.chance(0.03)
        self.curiosity = self.pick((0.3, 0.7, 1.0))  # how likely an unused value is to be shown
        self.rule = self.skewed(grammar.rules)
        self.large_rule = self.skewed(grammar.large_rules)
        self.statement = self.skewed(grammar.statements)
        self.kind = self.skewed({"Int": 9, "Bool": 1, "Unit": 0.3, "Float": 1, "String": 1,
                                 "Tree": 1.2, "Shape": 1, "List": 3, "Pair": 2, "Option": 0.6,
                                 "Array": 1, "Function": 2, STREAM: 0.3, "Char": 0.3, DATA: 4})

    def skewed(self, weights: dict[T, float]) -> Callable[[], T]:
        options = list(weights)
        sums = list(accumulate(w * self.pick((0.2, 1, 1, 1, 3)) for w in weights.values()))
        return lambda: self.random.choices(options, cum_weights=sums)[0]

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, options: Sequence[T]) -> T:
        return options[int(self.random.random() * len(options))]

    def pick_recent(self, options: Sequence[T]) -> T:
        return options[-1 - int(self.random.random() ** 2 * len(options))]

    def name(self, prefix: str) -> str:
        self.names += 1
        return f"{prefix}{self.names}"

    def binder(self, of: Type, prefix: str = "x") -> Term:
        return Term(Form.BIND, of, (), self.name(prefix))

    def use(self, scope: Scope, binding: Binding) -> Term:
        binding.uses += 1
        self.work += scope.weight * binding.cost
        return binding.term

    def expression(self, scope: Scope, of: Type, size: int) -> Term:
        rule = self.large_rule if is_large(of) else self.rule
        for _ in range(6 if size > 1 and of not in RANGES else 0):
            term = rule()(self, scope, of, size - 1)
            if term:
                return term
        return self.leaf(self, scope, of)

    def expressions(self, scope: Scope, types: Sequence[Type], size: int) -> list[Term]:
        share = size / max(len(types), 1)
        return [self.expression(scope, of, int(share * (0.5 + self.random.random())))
                for of in types]

    def type(self, scope: Scope, depth: int = 2) -> Type:
        """Often that of a value in scope, so that values meet code that can use them."""
        if scope.bindings and self.chance(0.3):
            known = self.pick_recent(scope.bindings).term
            if known.form is Form.VARIABLE and is_plain(known.type):
                return known.type
        if scope.types and self.chance(0.25):
            return self.pick_recent(scope.types)
        kind = self.kind()
        if kind == DATA:
            return self.declared_type(scope, depth)
        if kind in SIMPLE_TYPES or depth == 0:
            return SIMPLE_TYPES.get(kind, INT)
        if kind == STREAM:
            return Type(STREAM, (), scope.effects)
        if kind == "Function":
            return self.function_type(scope, depth - 1)
        first = self.type(scope, depth - 1)
        if kind == "Pair":
            return pair_of(first, self.type(scope, depth - 1))
        return {"List": list_of(first), "Array": array_of(first)}.get(kind, Type(kind, (first,)))

    def declared_type(self, scope: Scope, depth: int) -> Type:
        if not self.declarations:
            return INT
        declaration = self.pick(self.declarations)
        args = [self.type(scope, depth - 1) if depth > 0 else self.pick((INT, FLOAT))
                for _ in range(declaration.has_parameter)]
        effects = scope.effects if declaration.has_effect else frozenset()
        return Type(DATA, tuple(args), effects, declaration=declaration)

    def type_argument(self, scope: Scope) -> Type:
        """A type for a variable to stand for. They differ in representation as far as can be."""
        if self.chance(0.3):
            return self.type(scope, 1)
        if self.chance(0.4):
            return pair_of(self.pick(scope.types + (INT, FLOAT)), self.type(scope, 0))
        return self.pick((INT, INT, FLOAT, FLOAT, BOOL, STRING, list_of(INT)))

    def instantiated(self, scope: Scope, entry: Entry) -> Entry:
        return entry.at(self.type_argument(scope)) if entry.is_generic() else entry

    def generic_types(self, scope: Scope, count: int) -> list[Type]:
        """The witnesses of BOUND, and `count` more types that are likely to mention it."""
        inner = scope.knowing(BOUND)
        step = function([BOUND], scope.effects, BOUND)
        others = [self.pick((BOUND, step, self.type(inner, 1), self.type(inner, 1)))
                  for _ in range(count)]
        return [BOUND, hasher_type(BOUND), *others]

    def polymorphic_type(self, scope: Scope) -> Type:
        params = self.generic_types(scope, self.pick((0, 1, 1, 2)))
        result = BOUND if self.chance(0.4) else self.type(scope.knowing(BOUND), 1)
        return Type(POLYMORPHIC, (function(params, scope.effects, result),))

    def structure_type(self, scope: Scope) -> Type:
        members = self.generic_types(scope, self.pick((0, 1, 2))) if self.chance(0.6) else [
            self.type(scope, 1), self.function_type(scope, 0)]
        if self.chance(0.15):
            members.append(self.polymorphic_type(scope))
        return Type(STRUCTURE, tuple(members))

    def function_type(self, scope: Scope, depth: int) -> Type:
        params = [self.type(scope, depth) for _ in range(self.pick((1, 1, 2, 2, 3)))]
        effects = scope.effects if self.chance(0.85) else frozenset()
        return function(params, effects, self.type(scope, depth))

    def signature(self, scope: Scope) -> Type:
        kind = self.pick(("State", "Ask") * 6 + ("Duo", "Wide", "Poly") * 2 + ("Escape", "Rewind"))
        return Type(kind, tuple(self.type(scope, 1) for _ in range(SIGNATURE_ARITIES[kind])))


SIMPLE_TYPES = {of.kind: of for of in (INT, BOOL, UNIT, FLOAT, CHAR, STRING, TREE, SHAPE)}


def is_plain(of: Type, depth: int = 2) -> bool:
    """Whether it is shallow first-order data."""
    if of.kind in ("List", "Array", "Pair", "Option", DATA) and not of.effects:
        return depth > 0 and all(is_plain(arg, depth - 1) for arg in of.args)
    return of.kind in SIMPLE_TYPES or of.kind == VARIABLE
