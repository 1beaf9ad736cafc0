// reach.h: which functions of a closed program can come to run a certain kind of instruction.
#pragma once

#include "ir/ir.h"

typedef bool IrPredicate(const IrInstr *instr);

// Returns a flag for each block id: whether that function has an instruction that satisfies
// `is_wanted`, or calls a known function that does. Takes time linear in the program.
bool *ir_find_reaching(const IrProgram *program, Arena *arena, IrPredicate *is_wanted);
