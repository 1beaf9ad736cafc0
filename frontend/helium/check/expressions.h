// expressions.h: the dispatch on expressions, which stands above the rules for all forms.
#pragma once

#include "frontend/helium/check/checker.h"

// For `checker_init`. Everything else checks an expression with `he_elaborate`.
Typed he_elaborate_form(Checker *c, const Expr *expr, Type *expected);
