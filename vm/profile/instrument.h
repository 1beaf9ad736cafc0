// instrument.h: rewrites bytecode so that it keeps its current line in a global.
#pragma once

#include "vm/profile/profile.h"

// Changes a well-formed module in place, and returns the empty profile of its lines. Both the new
// code and the profile live in `arena`.
Profile *instrument_module(Arena *arena, Module *module);
