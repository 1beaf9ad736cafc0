// functions.h: `fn`, inferred or checked against an expected type.
#pragma once

#include "frontend/helium/check/checker.h"

// Prepares to check a function or handler against `expected`: makes its quantified variables rigid
// and guesses its abstract parts.
Type *he_open_expected(Checker *c, Type *expected);

Typed he_check_function(Checker *c, const Expr *expr, Type *expected);

// What the parameters and annotations of a recursive function say about its type.
Type *he_declared_function_type(Checker *c, const Expr *expr);
