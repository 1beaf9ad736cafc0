// lower.h: from the core language to IR.
#pragma once

#include "frontend/helium/core/core.h"
#include "support/diagnostics.h"

// Fills the empty `main` of `program`. A tree can be lowered once only; `arena` is its arena.
// Returns false after reporting that the program exceeds a limit of the IR.
bool core_lower(Arena *arena, Diagnostics *diagnostics, Core *core, IrProgram *program);
