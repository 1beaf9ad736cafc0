// definitions.h: sequences of definitions, in `let ... in`, in `struct` and in files.
#pragma once

#include "frontend/helium/check/elaborate.h"

// Checks `defs` in the current scope, and then `rest`.
Typed he_check_definitions(Checker *c, const DefList *defs, const Body *rest, Type *expected);

Typed he_check_structure(Checker *c, const DefList *defs, Type *expected, Span span);

// Infers the right side of `let name = value`, generalised if it is a syntactic value.
Typed he_infer_definition(Checker *c, const Expr *value);
