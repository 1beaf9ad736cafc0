// matches.h: `match` and `if`.
#pragma once

#include "frontend/helium/check/checker.h"

Typed he_check_match(Checker *c, const Expr *expr, Type *expected);
Typed he_check_conditional(Checker *c, const Expr *expr, Type *expected);
