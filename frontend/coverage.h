// coverage.h: whether a match handles every value, and which of its rows can never be reached.
// The question is NP-hard, so the work is bounded by a multiple of the table's size.
#pragma once

#include "frontend/pattern.h"

typedef enum { COVERAGE_COMPLETE, COVERAGE_INCOMPLETE, COVERAGE_UNDECIDED } CoverageVerdict;

typedef struct {
    CoverageVerdict verdict;
    MatchPattern **example;    // if incomplete: a pattern for each column that no row matches
    VEC(uint32_t) unreachable; // rows, in order; empty if finding them would take too long
} Coverage;

// The result lives in `arena`. A table with a row of wildcards is never undecided.
Coverage coverage_of(Arena *arena, const MatchTable *table);
