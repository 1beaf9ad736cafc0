"""Makes a program smaller while it keeps some property. Every step preserves types and scopes."""

from typing import Callable, Iterator

from library import THREAD_HANDLES, Entry, constructors, operations
from terms import (ANSWER, BOUND, CHAR, DIVISOR, FLOAT, FORALL, FUNCTION, HANDLER, INT,
                   POLYMORPHIC, STRING, STRUCTURE, VARIABLE, Form, Program, Term, Type,
                   abstract, construct, function, instantiate, leading_parameters, literal,
                   primitive, size_of, subterms, witnesses)

Path = tuple[int, ...]


def simplest(of: Type) -> Term:
    if of.kind in (FUNCTION, FORALL):
        name = min(of.effects) if of.kind == FORALL else ""
        param = Term(Form.BIND if name else Form.WILDCARD, of.args[0], (), name)
        return Term(Form.LAMBDA, of, (param, simplest(of.args[1])))
    if of.kind == POLYMORPHIC:
        return simplest_polymorphic(of)
    if of.kind == HANDLER:
        return aborting_handler(of)
    if of.kind == VARIABLE:
        return Term(Form.VARIABLE, of, (), of.name)
    if of.kind == "Array":
        return primitive(of, "single", simplest(of.args[0]))
    if of.kind in THREAD_HANDLES or of == ANSWER:
        return primitive(of, "assertFalse", simplest(STRING))
    for entry in [Entry("", of.args, of)] if of.kind == STRUCTURE else constructors(of):
        return construct(of, entry.name, *map(simplest, entry.at(INT).params))
    return literal(of, {FLOAT: "0.0", CHAR: "a", STRING: "", DIVISOR: "1"}.get(of, "0"))


def simplest_polymorphic(of: Type) -> Term:
    leading, pair = leading_parameters(of), witnesses("t0")
    rest = instantiate(of.args[0], pair[0].type)
    for _ in leading:
        rest = rest.args[1]
    params = [*(Term(Form.WILDCARD, param) for param in leading[:-2]), *pair]
    return abstract(of, params, simplest(rest))


def aborting_handler(of: Type) -> Term:
    signature, inside, result = of.args
    parts = [Term(Form.RETURN, result, (Term(Form.WILDCARD, inside), simplest(result)))]
    for entry in operations(signature):
        types = (*entry.params, function([entry.result], of.effects, result))
        patterns = [Term(Form.WILDCARD, param) for param in types]
        parts.append(Term(Form.CLAUSE, result, (*patterns, simplest(result)), entry.name))
    return Term(Form.HANDLER, of, tuple(parts))


def names_in(of: Type) -> set[str]:
    """The instances and type variables that it mentions."""
    inner = set[str]().union(*map(names_in, of.args))
    if of.kind == VARIABLE and of != BOUND:
        return {of.name}
    return inner - of.effects if of.kind == FORALL else inner | of.effects


def bound_names(term: Term) -> set[str]:
    return {inner.name for inner in subterms(term) if inner.form is Form.BIND}


def free_names(term: Term) -> set[str]:
    names: set[str] = set()
    for inner in subterms(term):
        names |= names_in(inner.type)
        if inner.form is Form.DIGEST:
            names |= {"hash" + name for name in names_in(inner.parts[0].type)}
        if inner.form in (Form.VARIABLE, Form.INSTANCE):
            names.add(inner.name)
    return names - bound_names(term)


# For forms with parts that are not expressions: which of their parts are not patterns.
NOT_PATTERNS = {
    Form.LAMBDA: slice(1, None), Form.LET: slice(1, None), Form.HANDLE: slice(1, None),
    Form.ARM: slice(1, None), Form.DEFINITION: slice(1, None), Form.CLAUSE: slice(-1, None),
    Form.RETURN: slice(1, None), Form.FINALLY: slice(1, None), Form.LET_HANDLE: slice(1, None),
}
NOT_EXPRESSIONS = (Form.BIND, Form.INSTANCE, Form.ARM, Form.DEFINITION, Form.CLAUSE, Form.RETURN,
                   Form.FINALLY)
CONSTANTS = (Form.LITERAL, Form.CONSTRUCT)
MAY_HAVE_EFFECTS = (Form.HANDLE, Form.LET_HANDLE, Form.APPLY, Form.LET, Form.RECURSIVE)


def expressions(term: Term, path: Path = (), is_fixed: bool = False) -> Iterator[tuple[Path, Term]]:
    """Outermost first. A recursive definition must stay a function, so that is not among them."""
    if term.form not in NOT_EXPRESSIONS and not is_fixed:
        yield path, term
    for index in range(len(term.parts))[NOT_PATTERNS.get(term.form, slice(None))]:
        yield from expressions(term.parts[index], (*path, index), term.form is Form.DEFINITION)


def replace(term: Term, path: Path, new: Term) -> Term:
    if not path:
        return new
    parts = list(term.parts)
    parts[path[0]] = replace(parts[path[0]], path[1:], new)
    return term._replace(parts=tuple(parts))


def has_other_catch_all(match: Term, index: int) -> bool:
    return any(arm.parts[0].form in (Form.BIND, Form.WILDCARD)
               for at, arm in enumerate(match.parts) if at not in (0, index))


def without_a_part(term: Term) -> Iterator[Term]:
    """Drops a member of a recursive group, or a clause, arm or item that need not be there."""
    for index, part in enumerate(term.parts):
        is_optional = part.form is Form.DEFINITION and len(term.parts) > 2 or (
            part.form in (Form.RETURN, Form.FINALLY) and part.parts[0].type == part.type)
        if is_optional or term.form is Form.LIST or (
                part.form is Form.ARM and has_other_catch_all(term, index)):
            yield term._replace(parts=term.parts[:index] + term.parts[index + 1:])


def guarded_names(root: Term, path: Path) -> set[str]:
    """If the term at `path` is the test that ends a recursion, the functions that recur."""
    names: set[str] = set()
    for index in path:
        if root.form is Form.RECURSIVE and index < len(root.parts) - 1:
            names = {member.parts[0].name for member in root.parts[:-1]}
        elif root.form not in (Form.DEFINITION, Form.LAMBDA):
            names = set()
        root = root.parts[index]
    return names if root.form in (Form.COUNTDOWN, Form.MATCH) else set()


def substitutes(term: Term, forbidden: set[str]) -> list[Term]:
    """Smaller terms that could stand in its place, the smallest first."""
    options = [inner for path, inner in expressions(term) if path and inner.type == term.type]
    if term.form is Form.LET:
        options += [Term(Form.LET, term.type, (Term(Form.WILDCARD, inner.type), inner,
                                               term.parts[2]))
                    for _, inner in expressions(term.parts[1]) if inner.form in MAY_HAVE_EFFECTS]
    hidden, size = bound_names(term) | forbidden, size_of(term)
    fitting = [option for option in (simplest(term.type), *options, *without_a_part(term))
               if size_of(option) < size and not free_names(option) & hidden]
    if term.form is Form.VARIABLE and simplest(term.type).form in CONSTANTS and (
            not simplest(term.type).parts):
        return [simplest(term.type)]
    fitting = sorted(dict.fromkeys(fitting), key=size_of)
    return fitting[:4] + fitting[4:][-4:]


def shrink(program: Program, still_holds: Callable[[Program], bool]) -> Program:
    while True:
        before, index = program, 0
        while index < len(places := list(expressions(program.body))):
            path, term = places[index]
            candidates = (program._replace(body=replace(program.body, path, substitute))
                          for substitute in substitutes(term, guarded_names(program.body, path)))
            smaller = next(filter(still_holds, candidates), None)
            program, index = smaller or program, index + (smaller is None)
        if program is before:
            return program
