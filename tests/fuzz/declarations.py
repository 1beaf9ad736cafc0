"""Invents the data types of a program: variants, records and existentials."""

from string import ascii_lowercase

from context import Generator, Scope
from library import CALLER, SELF, A
from terms import Declaration, Type


def fields(g: Generator, scope: Scope, least: int) -> list[Type]:
    if g.chance(0.04):
        return [g.type(Scope(), 0) for _ in range(g.pick((6, 7, 9, 12, 40)))]
    return [g.polymorphic_type(scope) if g.chance(0.04) else g.type(scope, g.pick((0, 0, 1)))
            for _ in range(least + g.pick((0, 0, 1, 1, 2)))]


def existential(g: Generator, scope: Scope) -> list[Type]:
    return g.generic_types(scope, g.pick((0, 0, 0, 1, 2)))


def variants(g: Generator, scope: Scope) -> list[list[Type]]:
    count, is_recursive = g.pick((2, 2, 3, 3, 4, 9)), g.chance(0.4)
    is_enumeration = not is_recursive and g.chance(0.25)
    made: list[list[Type]] = []
    for index in range(count):
        if is_enumeration:
            made.append([])
        elif g.chance(0.1):
            made.append(existential(g, scope))
        else:
            made.append(fields(g, scope, 0))
            for _ in range(g.pick((0, 1, 1, 2)) if is_recursive and index > 0 else 0):
                made[-1].insert(g.random.randint(0, len(made[-1])), SELF)
    return made


def declare(g: Generator) -> Declaration:
    """It may use the types that were declared before it."""
    name, has_parameter, has_effect = g.name("D"), g.chance(0.3), g.chance(0.15)
    scope = Scope(effects=CALLER if has_effect else frozenset(), types=(A,) * has_parameter)
    sort = g.pick(("record", "existential", "variant") * 2 + ("single",))
    if sort == "variant":
        shapes = variants(g, scope)
    else:
        shapes = [existential(g, scope) if sort == "existential" else fields(g, scope, 1)]
    constructors = {name + letter: tuple(shape) for letter, shape in zip(ascii_lowercase, shapes)}
    labels = [f"{name.lower()}_{index}" for index in range(len(shapes[0]))]
    return Declaration(name, constructors, tuple(labels) if sort == "record" else (),
                       has_parameter, has_effect)
