// balance.h: the verifier's check of explicit counting.
#pragma once

#include "ir/ir.h"

// Follows every path of a well-scoped program, and checks that each reference and cell is given up
// exactly once, that nothing is used once it may have been freed, and that each call lists what
// its frame owns. Returns the first fault, or NULL.
const char *ir_find_imbalance(const IrProgram *program);
