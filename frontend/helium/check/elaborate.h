// elaborate.h: how the rule for one form checks the expressions inside it.
//
// One pass from left to right infers types and elaborates to core. Where a rule takes `expected`,
// NULL means "infer". Otherwise it is a hint that the rule may use, in which case it returns that
// very type; `he_elaborate` converts whatever else comes back. Effects are always checked, against
// `c->effect`. After an error, checking goes on with the error type.
#pragma once

#include "frontend/helium/check/checker.h"

// Checks `expr` in a scope of its own. The result has the type `expected`, if that is not NULL.
Typed he_elaborate(Checker *c, const Expr *expr, Type *expected);
Typed he_elaborate_with_effect(Checker *c, const Expr *expr, Type *expected, AllowedEffect effect);

// For a rule that has to check against some type.
Type *he_expected_or_unknown(Checker *c, Type *expected);

// Code that is checked on demand, as `he_elaborate` would check it.
typedef struct Body {
    Typed (*elaborate)(Checker *c, const struct Body *body, Type *expected);
    const void *data;
    Span span;
} Body;

Body he_body_of_expression(const Expr *expr);
