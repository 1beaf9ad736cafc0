// fold.h: instructions whose result can be had without running them.
#pragma once

#include "passes/simplify/state.h"

// Takes an output instruction that is not yet placed. Returns the value that it would give, or
// NULL if it must be placed, perhaps in the cheaper form that it now has.
IrValue *fold(Simplifier *s, IrInstr *instr);

// Records what follows from an instruction that has been placed.
void observe(Simplifier *s, IrInstr *instr);
