// printers.h: the code that prints values. A printer is a function from a value to its text.
#pragma once

#include "frontend/eff/lower/lowering.h"

void eff_define_printers(Lowering *l, TypeDeclarations group);
IrValue *eff_show(Lowering *l, Type *type, IrValue *value);
IrValue *eff_show_after(Lowering *l, const char *prefix, Type *type, IrValue *value);
IrValue *eff_printers(Lowering *l, Types types); // as a tuple

// Makes the tuple `printers` those of `variables`, until `eff_forget_printers`.
void eff_receive_printers(Lowering *l, Types variables, IrValue *printers);
void eff_forget_printers(Types types);
