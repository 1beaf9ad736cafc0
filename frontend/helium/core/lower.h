// lower.h: from the core language to IR.
#pragma once

#include "frontend/helium/core/kept.h"

// Fills the empty `main` of `program`. `arena` is the arena of the tree.
// Returns false after reporting that the program exceeds a limit of the IR.
bool core_lower(Arena *arena, Diagnostics *diagnostics, Core *core, IrProgram *program);

// The same for one command: definitions and handlers around a CORE_PARK. It adds them to `earlier`.
bool core_lower_command(Arena *arena, Diagnostics *diagnostics, Core *core, IrProgram *program,
                        LoweredSoFar *earlier);
