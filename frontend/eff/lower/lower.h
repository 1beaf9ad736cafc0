// lower.h: from a checked Eff program to IR.
#pragma once

#include "frontend/eff/check/check.h"

// Fills the program's empty `main`. Code that belongs to no command is placed at `start`.
void eff_lower(CheckedProgram *checked, Span start, IrProgram *program);
