// exhaustive.h: reports the values that patterns leave unmatched. The patterns must be well typed.
#pragma once

#include "frontend/helium/check/checker.h"

// Returns false after reporting a value that `pattern` does not match.
bool he_check_irrefutable(Checker *c, MatchPattern *pattern, Span span);

// Reports a value that `clauses` do not match, and the rows that are never reached, each of which
// has its span in `heads`. A handler's clauses give the operation or keyword as `prefix`, and how
// many columns are written after it; a `match` gives NULL and 1.
void he_check_coverage(Checker *c, const CoreClauses *clauses, const Span *heads,
                       const char *prefix, uint32_t written_columns);
