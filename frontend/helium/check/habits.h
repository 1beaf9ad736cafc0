// habits.h: help, after an error, for code that would be right in another language.
#pragma once

#include "frontend/helium/check/checker.h"

// After a mismatch at `span`: if that is the operand of an operator on integers, names its
// counterpart for the type that was found.
void he_suggest_operator(Checker *c, Span span, Type *found, Type *expected);

// Explains an operator of another language, or a missing `rec`. Returns whether it was either.
bool he_explain_unbound(Checker *c, const Symbol *name);
