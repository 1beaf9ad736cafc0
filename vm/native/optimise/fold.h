// fold.h: constant folding, algebra and strength reduction, one instruction at a time.
#pragma once

#include "vm/native/lir/builder.h"

// Returns a value that can replace `instr`, which is in no block yet; or `instr`, perhaps changed;
// or NULL if it does nothing. New instructions are appended to the current block, and are not yet
// folded themselves.
LirInstr *fold_instr(LirFunction *f, LirInstr *instr);

// Whether an integer condition holds of two constants.
bool condition_holds(LirCondition condition, int64_t a, int64_t b);
