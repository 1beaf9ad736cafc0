// census.h: counts uses, and removes what has none.
#pragma once

#include "ir/ir.h"

// Removes unused pure instructions, functions, labels and clauses, and switches whose arms all do
// the same. Then `uses`, `calls`, `size`, `is_recursive` and `is_invariant` are up to date, and
// every scratch field is clear. Returns the size of the program.
uint32_t ir_census(IrProgram *program);
