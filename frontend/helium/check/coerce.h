// coerce.h: subtyping, and the code that converts a value where its representation changes.
#pragma once

#include "frontend/helium/check/checker.h"

// Returns `value` converted to `expected`, which is the very same core if nothing needs doing; or
// NULL, with the reason in `c->t->mismatch`.
Core *he_try_coerce(Checker *c, Typed value, Type *expected);

// The same, but reports a failure at `span`; see `he_report_mismatch` for `subject`.
Typed he_coerce(Checker *c, Typed value, Type *expected, Span span, const char *subject);
