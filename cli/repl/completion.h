// completion.h: the ways in which the word at the cursor can go on.
#pragma once

#include "cli/repl/evaluate.h"

typedef struct {
    size_t typed;            // the bytes at the start of each word that are on the line already
    VEC(const char *) words; // sorted, and all different
} Completions;

// `line` ends at the cursor. The result lives in `arena`.
Completions complete(Arena *arena, const Evaluator *e, const char *line);
