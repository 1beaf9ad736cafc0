// expressions.h: checks expressions and definitions, and records their types in the tree.
#pragma once

#include "frontend/eff/check/checker.h"

void eff_bind(Checker *c, Variable *variable);
void eff_check_expr(Checker *c, Expr *expr, Type *expected);
Variables eff_check_definition(Checker *c, const Definition *definition); // and binds them
