"""What the rules of the generator share: the scope, and the source of choices, names and types."""

from dataclasses import dataclass
from itertools import accumulate
from random import Random
from typing import Callable, NamedTuple, Optional, Sequence, TypeVar

from library import SIGNATURE_ARITIES, array_of, list_of, pair_of
from terms import (BOOL, FLOAT, INT, RANGES, SHAPE, STREAM, STRING, TREE, UNIT, Effects, Form,
                   Term, Type, function, subterms, variable)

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

    def add(self, *bindings: Binding) -> "Scope":
        return Scope(self.bindings + bindings, self.effects, self.weight)

    def bind(self, *patterns: Term) -> "Scope":
        return self.add(*(Binding(variable(term)) for pattern in patterns
                          for term in subterms(pattern) if term.form is Form.BIND))

    def allowing(self, effects: Effects) -> "Scope":
        return Scope(self.bindings, effects, self.weight)

    def repeated(self, times: int) -> "Scope":
        return Scope(self.bindings, self.effects, self.weight * times)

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
Step = tuple[Scope, Callable[[Term], Term]]
Statement = Callable[["Generator", Scope, int], Optional[Step]]
Ending = Callable[[Scope, int], Term]


class Grammar(NamedTuple):
    leaf: Callable[["Generator", Scope, Type], Term]
    rules: dict[Rule, float]
    statements: dict[Statement, float]


class Generator:
    """Each program skews the weights its own way, since a fault may need a feature to be absent."""

    def __init__(self, seed: int, grammar: Grammar) -> None:
        self.random = Random(seed)
        self.leaf = grammar.leaf
        self.names = 0
        self.work = 0
        self.may_fail = self.chance(0.03)
        self.curiosity = self.pick((0.3, 0.7, 1.0))  # how likely an unused value is to be shown
        self.rule = self.skewed(grammar.rules)
        self.statement = self.skewed(grammar.statements)
        self.kind = self.skewed({"Int": 9, "Bool": 1, "Unit": 0.3, "Float": 1, "String": 1,
                                 "Tree": 1.2, "Shape": 1, "List": 3, "Pair": 2, "Option": 0.6,
                                 "Array": 1, "Function": 2, STREAM: 0.3})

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

    def binder(self, of: Type, prefix: str = "x") -> Term:
        self.names += 1
        return Term(Form.BIND, of, (), f"{prefix}{self.names}")

    def use(self, scope: Scope, binding: Binding) -> Term:
        binding.uses += 1
        self.work += scope.weight * binding.cost
        return binding.term

    def expression(self, scope: Scope, of: Type, size: int) -> Term:
        for _ in range(6 if size > 1 and of not in RANGES else 0):
            term = self.rule()(self, scope, of, size - 1)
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
        kind = self.kind()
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

    def function_type(self, scope: Scope, depth: int) -> Type:
        params = [self.type(scope, depth) for _ in range(self.pick((1, 1, 2, 2, 3)))]
        effects = scope.effects if self.chance(0.85) else frozenset()
        return function(params, effects, self.type(scope, depth))

    def signature(self, scope: Scope) -> Type:
        kind = self.pick(("State", "State", "State", "Ask", "Ask", "Ask", "Duo", "Wide"))
        return Type(kind, tuple(self.type(scope, 1) for _ in range(SIGNATURE_ARITIES[kind])))


SIMPLE_TYPES = {of.kind: of for of in (INT, BOOL, UNIT, FLOAT, STRING, TREE, SHAPE)}


def is_plain(of: Type, depth: int = 2) -> bool:
    """Whether it is shallow first-order data."""
    if of.kind in ("List", "Array", "Pair", "Option"):
        return depth > 0 and all(is_plain(arg, depth - 1) for arg in of.args)
    return of.kind in SIMPLE_TYPES
