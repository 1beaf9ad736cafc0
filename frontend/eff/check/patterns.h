// patterns.h: checks patterns, and records their types and variables in the tree.
#pragma once

#include "frontend/eff/check/checker.h"

// Adds the pattern's variables to `bound`, but not yet to the scope.
void eff_check_pattern(Checker *c, Pattern *pattern, Type *expected, Variables *bound);

// Warns if the checked cases miss some value, and of each that is never reached.
void eff_warn_about_coverage(Checker *c, Span span, Cases cases);
