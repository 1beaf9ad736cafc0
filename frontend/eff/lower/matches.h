// matches.h: lowers patterns and cases. The clauses of an effect have two subjects, and other
// cases one.
#pragma once

#include "frontend/eff/lower/lowering.h"

typedef enum { MISMATCH_CASES, MISMATCH_PATTERN } Mismatch; // chooses the run-time error
bool eff_is_irrefutable(const Pattern *pattern);
void eff_lower_pattern(Lowering *l, const Pattern *pattern, IrValue *subject);
void eff_lower_cases(Lowering *l, Cases cases, IrValue *const *subjects, Mismatch mismatch,
                     IrBlock *label);
