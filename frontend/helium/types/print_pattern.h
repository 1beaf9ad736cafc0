// print_pattern.h: patterns as text, for the examples that coverage finds.
#pragma once

#include "frontend/pattern.h"

// The patterns as the arguments of `head`; or, if that is NULL, one pattern on its own.
const char *he_print_patterns(Arena *arena, const char *head, MatchPattern *const *patterns,
                              uint32_t count);
