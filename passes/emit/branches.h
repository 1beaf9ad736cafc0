// branches.h: chooses the bytecode that leads to each arm of a switch.
#pragma once

#include "passes/emit/writer.h"

// Whether the instruction is a comparison whose only use is the switch that follows it.
bool is_fused_test(const IrInstr *instr);

// Leads to the Label in each arm's `scratch`; the jump to `first` comes last where that can be
// arranged. `test` is the fused comparison, or NULL.
void emit_dispatch(Writer *w, const IrInstr *choice, const IrInstr *test, const IrBlock *first);
