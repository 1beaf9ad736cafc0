"""Prints terms as Helium source.

Every type with an effect is written out, so that whether a program checks does not depend on the
order of inference.
"""

from typing import NamedTuple, Optional, Sequence

from helium_types import (constructor_text, has_answer, hasher, member_name, needs_annotation,
                          type_text)
from terms import (ANSWER, BOUND, CHAR, FLOAT, FORALL, FUNCTION, POLYMORPHIC, STRING, STRUCTURE,
                   VARIABLE, Form, Layout, Program, Term, Type, instantiate, is_large, primitive,
                   subterms, variable)

DEFINITIONS = (Form.LET, Form.RECURSIVE, Form.COMMAND, Form.LET_HANDLE)


class Place(NamedTuple):
    margin: str  # a line break and the indentation after it
    is_implicit: bool
    instances: tuple[Term, ...] = ()  # those in scope

    def indented(self) -> "Place":
        return Place(self.margin + "  ", self.is_implicit, self.instances)

    def under(self, instance: Term) -> "Place":
        return Place(self.margin, self.is_implicit, (*self.instances, instance))

    def fitting(self, instance: Term) -> int:
        """How many instances in scope could be taken for this one."""
        return sum(known.type.kind == instance.type.kind for known in self.instances)

    def supplies(self, instance: Term) -> bool:
        return self.is_implicit and self.fitting(instance) == 1


def mark(name: str) -> str:
    """A definition that shows in the output when control passes it."""
    return f'let _ = printStr "#{name}\\n"'


def literal_text(term: Term) -> str:
    if term.type in (STRING, CHAR):
        return f'"{term.name}"' if term.type == STRING else f"'{term.name}'"
    if not term.name.startswith("-"):
        return term.name
    if term.type == FLOAT:
        return f"({term.name})"
    return f"(lnot {~int(term.name)})" if int(term.name) < -1 << 40 else f"({term.name})"


def call_text(term: Term, args: Sequence[str]) -> str:
    name = term.name
    if term.form is Form.CONSTRUCT and term.type.declaration:
        return constructor_text(term.type.declaration, name, args)
    if not args:
        return name
    return f"({name} {' '.join(args)})" if name[0].isalpha() else f"({args[0]} {name} {args[1]})"


def pattern(term: Term) -> str:
    if term.form is Form.CONSTRUCT:
        return call_text(term, [pattern(part) for part in term.parts])
    return literal_text(term) if term.form is Form.LITERAL else term.name or "_"


def text(term: Term, place: Place) -> str:
    """An atom."""
    if term.form is Form.VARIABLE:
        return term.name
    if term.form is Form.INSTANCE:
        return "`" + term.name
    source = bare(term, place)
    return f"({source} : {type_text(term.type)})" if needs_annotation(term.type) else source


def bare(term: Term, place: Place) -> str:
    form, parts = term.form, term.parts
    if form is Form.LITERAL:
        return literal_text(term)
    if form in DEFINITIONS or form is Form.CONSTRUCT and term.type.kind == STRUCTURE:
        return block(term, place.indented())
    if form in (Form.CONSTRUCT, Form.PRIMITIVE):
        return call_text(term, [text(part, place) for part in parts])
    if form is Form.LIST:
        return f"[{', '.join(text(part, place) for part in parts)}]"
    if form is Form.SELECT:
        return f"{text(parts[0], place)}.{term.name}"
    if form is Form.UPDATE:
        fields = (f"{label} = {text(part, place)}"
                  for label, part in zip(term.name.split(), parts[1:]))
        return f"{{{text(parts[0], place)} with {'; '.join(fields)}}}"
    if form is Form.DIGEST and is_large(parts[0].type):
        return f"(let _ = {text(parts[0], place)} in 1)"
    if form is Form.DIGEST:
        return f"({hasher(parts[0].type)} {text(parts[0], place)})"
    if form in (Form.APPLY, Form.OPERATION):
        return f"({application(term, place, is_applied=False)})"
    if form is Form.LAMBDA:
        return f"({abstraction(term, place.indented())})"
    if form is Form.HANDLE:
        inner = place.indented()
        body = text(parts[1], inner.under(parts[0]))
        return f"(handle {instance_binder(parts[0])} in {body}{handler(parts[2], inner)})"
    if form is Form.HANDLER:
        return f"handler{clauses(term, place.indented())} end"
    return branches(term, place.indented())


def narrows(term: Term) -> bool:
    """Whether this is a call whose result has fewer effects than the call. The result's type must
    then be stated: calling a resumption's answer would first widen it to the caller's effects."""
    return (term.form is Form.APPLY and term.parts[0].type.kind == FUNCTION
            and term.type.effects < term.parts[0].type.effects)


def application(term: Term, place: Place, is_applied: bool) -> str:
    """The language supplies the last instances of a function that `is_applied` to a value."""
    if term.form is Form.OPERATION:
        is_supplied = is_applied and place.supplies(term.parts[0])
        return term.name if is_supplied else f"{term.name} `{term.parts[0].name}"
    if term.form is not Form.APPLY:
        return text(term, place)
    callee, argument = term.parts
    is_value = argument.form is not Form.INSTANCE
    if not is_value and is_applied and place.supplies(argument):
        return application(callee, place, is_applied)
    head = text(callee, place) if narrows(callee) else application(callee, place, is_value)
    return f"{head} {text(argument, place)}"


def abstraction(term: Term, place: Place) -> str:
    params = []
    while term.form is Form.LAMBDA:
        is_instance = term.type.kind == FORALL
        params.append("`" * is_instance + pattern(term.parts[0]))
        place = place.under(term.parts[0]) if is_instance else place
        term = term.parts[1]
    return f"fn {' '.join(params)} => {text(term, place)}"


def is_first_order(of: Type) -> bool:
    while of.kind == FUNCTION and not needs_annotation(of.args[0]):
        of = of.args[1]
    return not needs_annotation(of)


def gaining_instance(name: str, value: Term, place: Place) -> Optional[str]:
    """Defines a function without its one instance parameter, if the language would add that."""
    if not place.is_implicit or value.form is not Form.LAMBDA or value.type.kind != FORALL:
        return None
    instance, code = value.parts
    if code.form is not Form.LAMBDA or place.fitting(instance) or not is_first_order(code.type):
        return None
    source = abstraction(code, place.indented().under(instance))
    is_used = any(inner.form is Form.INSTANCE and inner.name == instance.name
                  for inner in subterms(code))
    if not is_used or "`" in source:
        return None
    return f"let {name} = {source}{place.margin}let {name} = ({name} : {type_text(value.type)})"


def definition(shape: Term, value: Term, place: Place) -> str:
    if shape.form is Form.CONSTRUCT and shape.type.kind == STRUCTURE:
        heading, path = ("open", "") if place.is_implicit else ("module M =", "M.")
        members = (f" let {pattern(part)} = {path}{member_name(index)}"
                   for index, part in enumerate(shape.parts))
        return f"{heading} {text(value, place)}{''.join(members)}"
    gaining = gaining_instance(shape.name, value, place) if shape.form is Form.BIND else None
    return gaining or f"let {pattern(shape)} = {text(value, place)}"


def recursive_definition(member: Term, place: Place) -> str:
    """Only a type parameter that is written out lets the recursion be polymorphic."""
    name, value = member.parts
    if name.type.kind != POLYMORPHIC:
        return f"{name.name} = {text(value, place)}"
    return f"{name.name} {{T : Type}} = ({bare(value, place)} : {type_text(name.type.args[0])})"


def marking_exit(made: Term) -> Term:
    """A top-level handler that can end without its body shows when it does; see repl.py."""
    result = made.type.args[2]
    if result == ANSWER or made.form is not Form.HANDLER:
        return made
    *others, last = made.parts
    if last.form is not Form.FINALLY:
        binder = Term(Form.BIND, result, (), "x")
        others, last = list(made.parts), Term(Form.FINALLY, result, (binder, variable(binder)))
    marked = last._replace(parts=(last.parts[0], primitive(result, "exiting", last.parts[1])))
    return made._replace(parts=(*others, marked))


def definitions(term: Term, place: Place,
                forms: Sequence[Form] = DEFINITIONS) -> tuple[list[str], Term, Place]:
    """The definitions that a term opens with, the rest of it, and the place of that."""
    lines = []
    while term.form in forms:
        parts, rest = term.parts, term.parts[-1]
        if term.form is Form.LET:
            lines.append(definition(parts[0], parts[1], place))
        elif term.form is Form.RECURSIVE:
            members = (recursive_definition(member, place) for member in parts[:-1])
            lines.append("let rec " + f"{place.margin}and ".join(members))
        elif term.form is Form.COMMAND:
            lines.append(mark(term.name))
        else:
            lines.append(f"let handle {instance_binder(parts[0])}"
                         + handler(marking_exit(parts[2]), place.indented()))
            rest, place = parts[1], place.under(parts[0])
        term = rest
    return lines, term, place


def block(term: Term, place: Place) -> str:
    lines, rest, place = definitions(term, place)
    margin = place.margin
    if rest.form is not Form.CONSTRUCT or rest.type.kind != STRUCTURE:
        return f"({margin}{margin.join(lines)}{margin}in {text(rest, place)})"
    if BOUND in rest.type.args:
        lines.append(f"type T = {type_text(rest.parts[0].type)}")
    lines += [f"let {member_name(index)} = {text(part, place)}"
              for index, part in enumerate(rest.parts)]
    return f"struct{margin}{margin.join(lines)}{margin}end"


def branches(term: Term, place: Place) -> str:
    subject, rest, margin = text(term.parts[0], place), term.parts[1:], place.margin
    if term.form is Form.MATCH:
        arms = "".join(f"{margin}| {pattern(arm.parts[0])} => {text(arm.parts[1], place)}"
                       for arm in rest)
        return f"match {subject} with{arms} end"
    yes, no = text(rest[0], place), text(rest[-1], place)
    if term.form is Form.COUNTDOWN:
        subject, no = f"{subject} <= 0", f"(let {rest[1].name} = {subject} - 1 in {no})"
    return f"(if {subject}{margin}then {yes}{margin}else {no})"


def instance_binder(instance: Term) -> str:
    return f"`{instance.name} : {type_text(instance.type)}"


def handler(term: Term, place: Place) -> str:
    if term.form is Form.HANDLER:
        return f"{place.margin}with{clauses(term, place)} end"
    return f"{place.margin}with {text(term, place)}"


def clauses(term: Term, place: Place) -> str:
    return "".join(f"{place.margin}| {clause_head(clause)} => {clause_body(clause, place)}"
                   for clause in term.parts)


def clause_body(clause: Term, place: Place) -> str:
    """Only a return clause has a name for ANSWER, so it states the type for all the clauses."""
    source, result = text(clause.parts[-1], place), clause.parts[0].name
    if clause.form is not Form.RETURN or not has_answer(clause.type) or not result:
        return source
    stated = instantiate(clause.type, Type(VARIABLE, name=result), ANSWER)
    return f"({source} : {type_text(stated)})"


def clause_head(clause: Term) -> str:
    patterns, of = [pattern(part) for part in clause.parts[:-1]], clause.parts[0].type
    if clause.form is Form.CLAUSE:
        return f"{clause.name} {' '.join(patterns[:-1])} / {patterns[-1]}"
    keyword = clause.form.name.lower()
    return f"{keyword} {patterns[0]}" if has_answer(of) else (
        f"{keyword} ({patterns[0]} : {type_text(of)})")


def program_text(program: Program) -> str:
    forms = {Layout.LOCAL: (), Layout.GLOBAL: (Form.LET, Form.RECURSIVE),
             Layout.SESSION: DEFINITIONS}[program.layout]
    lines, body, place = definitions(program.body, Place("\n", program.is_implicit), forms)
    return "\n".join([*lines, "let _ = " + text(body, place), ""])
