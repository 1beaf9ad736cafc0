// results.h: how many results each function has. A file does not say, but its code shows it.
#pragma once

#include "vm/bytecode.h"

// Returns the number by function, or NULL if some call, return or table disagrees with another.
// The module's instructions and tables must each be well formed.
const uint8_t *count_results(const Module *module, Arena *arena);
