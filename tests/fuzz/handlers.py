"""Rules for handlers. Most pass state: their answer is a function of one or more parameters."""

from typing import NamedTuple, Optional

import blocks
import calls
import values
from context import Binding, Ending, Generator, Scope, Step
from library import Entry, operations
from terms import (BOUND, FORALL, FUNCTION, HANDLER, INT, STREAM, THREADS, Form, Term, Type,
                   abstract, apply, bound_variable, construct, function, let, primitive, variable)

# What a path through a clause does with the resumption. A handler draws from one of these lists.
MANNERS = (
    ["last"], ["last"], ["last"],
    ["last", "last", "last", "abort"], ["last", "last", "last", "abort"],
    ["last", "early"], ["last", "early", "abort", "escape"], ["last", "escape"],
    ["last", "many"], ["last", "last", "many", "early", "abort", "escape", "within"],
)
MANY_SHOT_COST = 30


class Plan(NamedTuple):
    """What the clauses of one handler have in common."""

    states: list[Type]
    result: Type  # once the state has been supplied
    manners: list[str]
    is_tame: bool  # it computes each new state before it resumes

    def answer(self, scope: Scope) -> Type:
        return function(self.states, scope.effects, self.result)

    def without(self, *manners: str) -> "Plan":
        return self._replace(manners=[name for name in self.manners if name not in manners])


def under(scope: Scope, instance: Term, cost: int, most_uses: int = 1000) -> Scope:
    binding = Binding(instance._replace(form=Form.INSTANCE), cost, most_uses=most_uses)
    return scope.add(binding).allowing(scope.effects | {instance.name})


def under_plan(scope: Scope, instance: Term, plan: Plan) -> Scope:
    if {"many", "within"} & set(plan.manners):
        return under(scope.repeated(2), instance, MANY_SHOT_COST, 4)
    return under(scope, instance, 3)


def make_plan(g: Generator, scope: Scope, signature: Type, result: Type) -> Plan:
    is_state = signature.kind == "State"
    count = g.pick((0, 1, 1, 1, 1, 2, 3) if is_state else (0, 0, 0, 1, 1, 2))
    states = [g.type(scope, 1) for _ in range(g.pick((7, 9)) if g.chance(0.01) else count)]
    if states and is_state:
        states[0] = signature.args[0]
    manners = g.pick(MANNERS if scope.weight < 10 else MANNERS[:-2])
    if result.kind == STREAM and result.effects == scope.effects:
        manners = manners + ["store"] * 3
    return Plan(states, result, manners, g.chance(0.6))


def resume(g: Generator, scope: Scope, plan: Plan, k: Term, size: int) -> Term:
    value = g.expression(scope, k.type.args[0], size // 2)
    states = g.expressions(scope, plan.states, g.pick((1, 3, 4)) * len(plan.states))
    if not plan.is_tame:
        return apply(k, value, *states)
    names = [g.binder(of, "s") for of in plan.states]
    term = apply(k, value, *map(variable, names))
    for binder, state in zip(names, states):
        term = let(binder, state, term)
    return term


def resume_early(g: Generator, scope: Scope, plan: Plan, k: Term, size: int, times: int) -> Term:
    if times == 0:
        return blocks.body(g, scope, plan.result, size, 1)
    result, first = g.binder(plan.result, "r"), resume(g, scope, plan, k, size // 2)
    scope = scope.bind(result)
    if times > 1 and g.chance(0.3):
        last = blocks.conclude(g, scope, len(scope.bindings) - 1, size // 2,
                               lambda inner, share: resume(g, inner, plan, k, share))
        return let(result, first, last)
    return let(result, first, resume_early(g, scope, plan, k, size // 2 + 1, times - 1))


def resume_later(g: Generator, scope: Scope, plan: Plan, k: Term, size: int) -> Term:
    """Returns the resumption in a stream."""
    of = function([INT], plan.result.effects, plan.result)
    param = g.binder(INT)
    inner = scope.bind(param).allowing(of.effects)
    rest = k if k.type == of else abstract(of, [param], resume(g, inner, plan, k, size))
    return construct(plan.result, "More", g.expression(scope, INT, 2), rest)


def finish_clause(g: Generator, scope: Scope, plan: Plan, k: Term, size: int) -> Term:
    manner = g.pick(plan.manners)
    if manner == "last":
        return resume(g, scope, plan, k, size)
    if manner in ("early", "many"):
        return resume_early(g, scope, plan, k, size, 1 if manner == "early" else 2)
    if manner == "store":
        return resume_later(g, scope, plan, k, size)
    if manner == "escape":
        return resume(g, scope, plan, primitive(k.type, "opaque", k), size)
    if manner == "within":
        # Other code gets hold of it, its own argument included, which makes it re-entrant.
        free = scope.add(Binding(k, most_uses=2))
        if g.chance(0.5):
            return handle_around(g, free, plan.result, size,
                                 lambda inner, share: resume(g, inner, plan, k, share))
        return resume(g, free, plan, k, size + 10)
    return g.expression(scope, plan.result, size)


def taking_state(g: Generator, scope: Scope, plan: Plan, size: int, ending: Ending) -> Term:
    params = [values.pattern(g, of) for of in plan.states]
    term = abstract(plan.answer(scope), params, ending(scope.bind(*params), size))
    if params and g.chance(0.12):
        return blocks.sequence(g, scope, 6, lambda inner, share: term)
    return term


def lawful_clause(g: Generator, scope: Scope, plan: Plan, entry: Entry, k: Term) -> Term:
    arg, params = g.binder(entry.params[0]), [g.binder(of, "s") for of in plan.states]
    states = [variable(param) for param in params]
    if entry.name == "State.get":
        call = apply(variable(k), states[0], *states)
    else:
        call = apply(variable(k), construct(entry.result, "()"), variable(arg), *states[1:])
    answer = plan.answer(scope)
    return Term(Form.CLAUSE, answer, (arg, k, abstract(answer, params, call)), entry.name)


def clause(g: Generator, scope: Scope, plan: Plan, entry: Entry, size: int) -> Term:
    args = values.patterns(g, entry.params)
    entry = entry.at(bound_variable(args))
    k = g.binder(function([entry.result], scope.effects, plan.answer(scope)), "k")
    if entry.name.startswith("State.") and plan.states and g.chance(0.55):
        return lawful_clause(g, scope, plan, entry, k)
    if entry.result == BOUND:
        plan = plan._replace(manners=["abort"])  # it has no value to resume with

    def finish(inner: Scope, share: int) -> Term:
        return finish_clause(g, inner, plan, variable(k), share)

    def paths(inner: Scope, share: int) -> Term:
        return blocks.paths(g, inner, plan.result, share, finish)

    def code(inner: Scope, share: int) -> Term:
        return blocks.conclude(g, inner, len(scope.bindings), share, paths)

    term = taking_state(g, scope.bind(*args).repeated(2), plan, size, code)
    return Term(Form.CLAUSE, term.type, (*args, k, term), entry.name)


def clauses(g: Generator, scope: Scope, plan: Plan, signature: Type, inside: Type,
            size: int) -> list[Term]:
    entries = operations(signature)
    made = [clause(g, scope, plan, entry, size // len(entries)) for entry in entries]
    if inside != plan.answer(scope) or g.chance(0.3):
        result = g.binder(inside)
        term = taking_state(g, scope.bind(result), plan, size // 4, lambda inner, share: (
            blocks.body(g, inner, plan.result, share, len(inner.bindings) - len(scope.bindings))))
        made.append(Term(Form.RETURN, term.type, (result, term)))
    return made


def start(g: Generator, scope: Scope, plan: Plan, answer: Term) -> Term:
    """Gives a handler's answer its first state."""
    size = 1 if plan.is_tame else 4
    return apply(answer, *g.expressions(scope, plan.states, size * len(plan.states)))


def finally_clause(g: Generator, scope: Scope, plan: Plan, of: Type) -> Term:
    answer = g.binder(plan.answer(scope))
    term = start(g, scope, plan, variable(answer))
    if of != plan.result or g.chance(0.2):
        result = g.binder(plan.result)
        term = let(result, term, blocks.body(g, scope.bind(result), of, 4, 1))
    return Term(Form.FINALLY, of, (answer, term))


def handler(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    """A first-class one. It resumes at most once, since its body may be any code."""
    if of.kind != HANDLER:
        return None
    scope = scope.allowing(of.effects)
    plan = make_plan(g, scope, of.args[0], of.args[2])
    return planned_handler(g, scope, of, plan.without("many", "within"), size)


def planned_handler(g: Generator, scope: Scope, of: Type, plan: Plan, size: int) -> Term:
    signature, inside, result = of.args
    parts = clauses(g, scope, plan, signature, inside, size)
    if plan.states or g.chance(0.2):
        parts.append(finally_clause(g, scope, plan, result))
    return Term(Form.HANDLER, of, tuple(parts))


def wanted_signature(g: Generator, scope: Scope) -> Type:
    """Often one that a function in scope is waiting for."""
    wanted = [binding.term.type.args[0] for binding in scope.bindings
              if binding.term.type.kind == FORALL]
    wanted += [binding.term.type for binding in scope.instances()[-1:]
               if g.chance(0.3) and binding.term.type.kind != THREADS]
    return g.pick_recent(wanted) if wanted and g.chance(0.7) else g.signature(scope)


def handle_with_clauses(g: Generator, scope: Scope, of: Type, inside: Type, size: int,
                        code: Ending) -> Term:
    instance, has_finally = g.binder(wanted_signature(g, scope), "h"), g.chance(0.35)
    result = g.type(scope) if has_finally and g.chance(0.3) else of
    plan = make_plan(g, scope, instance.type, result)
    term = code(under_plan(scope, instance, plan), size * 3 // 5)
    parts = clauses(g, scope, plan, instance.type, inside, size * 2 // 5)
    if has_finally:
        parts.append(finally_clause(g, scope, plan, of))
    answer = of if has_finally else plan.answer(scope)
    made = Term(Form.HANDLER, Type(HANDLER, (instance.type, inside, answer), scope.effects),
                tuple(parts))
    handled = Term(Form.HANDLE, answer, (instance, term, made))
    return handled if has_finally else start(g, scope, plan, handled)


def handle_around(g: Generator, scope: Scope, of: Type, size: int, code: Ending) -> Term:
    return handle_with_clauses(g, scope, of, of, size, code)


def busy_body(g: Generator, scope: Scope, of: Type, size: int) -> Term:
    """Code for the newest instance to handle. Functions that wait for it count as its own."""
    waiting = [binding for binding in scope.bindings if binding.term.type.kind == FORALL]
    first, fronts = len(scope.bindings), []
    for _ in range(g.pick((0, 1, 1, 2))):
        step = blocks.define(g, scope, calls.perform(g, scope, None, 3))
        if step:
            scope = step[0]
            fronts.append(step[1])
    scope = scope.add(*waiting[-2:])
    return blocks.prefixed(fronts, blocks.body(g, scope, of, size, len(scope.bindings) - first))


def handle(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    if size < 8:
        return None
    inside = of if g.chance(0.6) else g.type(scope)
    return handle_with_clauses(g, scope, of, inside, size + 5,
                               lambda inner, share: busy_body(g, inner, inside, share))


def define_handled(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    of = Type(STREAM, (), scope.effects) if g.chance(0.12) else g.type(scope)
    return blocks.define(g, scope, handle(g, scope, of, size * 3 // 2))


def define_handler(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    if size < 6:
        return None
    inside = g.type(scope)
    result = inside if g.chance(0.6) else g.type(scope)
    of = Type(HANDLER, (wanted_signature(g, scope), inside, result), scope.effects)
    if g.chance(0.3):
        of = function([g.type(scope)], scope.effects, of)
    binder, value = g.binder(of), g.expression(scope, of, size)
    after = scope.bind(binder)
    step = define_handled_by_value(g, after, size)
    if step is None:
        return None
    last, front = step
    return last, lambda rest: let(binder, value, front(rest))


def define_handled_by_value(g: Generator, scope: Scope, size: int) -> Optional[Step]:
    def handler_in(of: Type) -> Type:
        return of.args[1] if of.kind == FUNCTION else of

    options = [of for of in (handler_in(binding.term.type) for binding in scope.values())
               if of.kind == HANDLER and of.effects <= scope.effects]
    if not options:
        return None
    of = g.pick_recent(options)
    chosen = values.known_value(g, scope, of) or calls.call(g, scope, of, 2)
    if chosen is None:
        return None
    instance = g.binder(of.args[0], "h")
    term = busy_body(g, under(scope.allowing(of.effects), instance, 3), of.args[1], size)
    return blocks.name(g, scope, Term(Form.HANDLE, of.args[2], (instance, term, chosen)))
