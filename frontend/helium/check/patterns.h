// patterns.h: the types of patterns, and whether they cover their subject.
#pragma once

#include "frontend/helium/check/checker.h"

// The variables of a pattern, and the conversions that must run before the code in their scope.
typedef struct {
    uint32_t first_binding;
    Visibility visibility;
    CoreChain conversions;
    bool is_broken; // by an error, so that its coverage means nothing
} PatternScope;

PatternScope pattern_scope(const Checker *c, Visibility visibility);
MatchPattern *check_pattern(Checker *c, const Pattern *pattern, Type *type, PatternScope *scope);

// The same for a pattern that must match every value.
MatchPattern *check_total_pattern(Checker *c, const Pattern *pattern, Type *type,
                                  PatternScope *scope);

// Reports a value that `clauses` do not match, and the rows that are never reached, each of which
// has its span in `heads`. A handler's clauses give the operation or keyword as `prefix`, and how
// many columns are written after it; a `match` gives NULL and 1.
void check_coverage(Checker *c, const CoreClauses *clauses, const Span *heads, const char *prefix,
                    uint32_t written_columns);
