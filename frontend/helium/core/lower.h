// lower.h: from the core language to IR.
#pragma once

#include "frontend/helium/core/core.h"

// Fills the empty `main` of `program`. A tree can be lowered once only; `arena` is its arena.
void core_lower(Arena *arena, Core *core, IrProgram *program);
