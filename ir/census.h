// census.h: counts uses, and removes what has none.
#pragma once

#include "ir/ir.h"

// Removes unused pure instructions, functions, labels and clauses, and switches whose arms all do
// the same. Then `is_recursive` and the fields that are marked "by the census" are up to date.
// Returns the size of the program.
uint32_t ir_census(IrProgram *program);
