// verifier.h: checks the invariants that passes rely on.
#pragma once

#include "ir/ir.h"

// Checks scoping, arities, stages and the census and, once counting is explicit, that every
// reference is given up exactly once on each path. On a fault, prints the program and ends in an
// internal error that blames `pass`.
void ir_verify(const IrProgram *program, const char *pass);

// The same check; returns the fault, which lives in the program's lasting arena, or NULL.
const char *ir_find_fault(const IrProgram *program);
