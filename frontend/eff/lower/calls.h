// calls.h: lowers the uses of variables, and applications.
#pragma once

#include "frontend/eff/lower/lowering.h"

IrValue *eff_lower_variable(Lowering *l, const Expr *use);
IrValue *eff_lower_application(Lowering *l, const Expr *application);
