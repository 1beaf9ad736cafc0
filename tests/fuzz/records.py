"""Rules that read and update the fields of records."""

from typing import Iterator, Optional

from context import Generator, Scope
from library import constructors
from terms import Form, Term, Type


def fields_of(of: Type) -> dict[str, Type]:
    """A type that is no record has none."""
    labels = of.declaration.labels if of.declaration else ()
    return dict(zip(labels, constructors(of)[0].params)) if labels else {}


def selections(record: Term) -> Iterator[Term]:
    """Its fields, and theirs."""
    for label, of in fields_of(record.type).items():
        field = Term(Form.SELECT, of, (record,), label)
        yield field
        yield from selections(field)


def select(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    options = [field for binding in scope.values() for field in selections(binding.term)
               if field.type == of]
    return g.pick_recent(options) if options else None


def updated(g: Generator, scope: Scope, record: Term, size: int) -> Term:
    """A field that is a record is often updated in turn."""
    fields = fields_of(record.type)
    labels = g.random.sample(list(fields), min(len(fields), g.pick((1, 1, 2, 3))))
    share = size // len(labels)
    news = [updated(g, scope, Term(Form.SELECT, fields[label], (record,), label), share)
            if record.form in (Form.VARIABLE, Form.SELECT) and fields_of(fields[label])
            and g.chance(0.7) else g.expression(scope, fields[label], share) for label in labels]
    return Term(Form.UPDATE, record.type, (record, *news), " ".join(labels))


def update(g: Generator, scope: Scope, of: Type, size: int) -> Optional[Term]:
    if not fields_of(of):
        return None
    return updated(g, scope, g.expression(scope, of, g.pick((1, 1, size // 2))), size + 2)
