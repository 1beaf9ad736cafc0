// lower.h: a typed term to IR.
#pragma once

#include "frontend/algeff/term.h"

// Fills the program's `main` with code that evaluates the term and prints its value.
void algeff_lower(const Term *term, IrProgram *program);
