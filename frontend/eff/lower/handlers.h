// handlers.h: lowers handlers: those that programs write, `check`, and the top level's.
#pragma once

#include "frontend/eff/lower/lowering.h"

IrValue *eff_lower_handler(Lowering *l, const Expr *handler);
void eff_lower_with(Lowering *l, const Expr *with, IrBlock *label);
IrValue *eff_lower_check(Lowering *l, const Expr *check);
IrInstr *eff_top_level_handler(Lowering *l); // the caller fills its body
