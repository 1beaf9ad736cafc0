// lift.h: translates bytecode to the low-level IR.
#pragma once

#include "vm/native/backend.h"

// The result is analysed, and in SSA; its loops may have parameters that never change.
LirFunction *lift(Backend *backend, Arena *arena, const Function *function);
