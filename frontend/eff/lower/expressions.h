// expressions.h: lowers expressions to a value or a label, and definitions, which give their
// variables values.
#pragma once

#include "frontend/eff/lower/lowering.h"

IrValue *eff_lower_expr(Lowering *l, const Expr *expr);
void eff_lower_to(Lowering *l, const Expr *expr, IrBlock *label);
void eff_lower_definition(Lowering *l, const Definition *definition);
