// print_pattern.h: patterns as text, for the examples that coverage finds.
#pragma once

#include "frontend/helium/types/type.h"

// A pattern, in brackets if it is an argument and needs them.
const char *print_pattern(Arena *arena, const MatchPattern *pattern, bool is_argument);
