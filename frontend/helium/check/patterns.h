// patterns.h: checking patterns against the type of their subject, and binding their variables.
#pragma once

#include "frontend/helium/check/checker.h"

// The variables of a pattern, and the conversions that must run before the code in their scope.
typedef struct {
    uint32_t first_binding;
    Visibility visibility;
    CoreChain conversions;
    bool is_broken; // by an error, so that its coverage means nothing
} PatternScope;

PatternScope he_pattern_scope(const Checker *c, Visibility visibility);
MatchPattern *he_check_pattern(Checker *c, const Pattern *pattern, Type *type, PatternScope *scope);

// The same for a pattern that must match every value.
MatchPattern *he_check_total_pattern(Checker *c, const Pattern *pattern, Type *type,
                                     PatternScope *scope);
