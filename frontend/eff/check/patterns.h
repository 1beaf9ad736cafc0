// patterns.h: checks patterns, and what expressions have in common with them.
#pragma once

#include "frontend/eff/check/checker.h"

// `what` is "expression" or "pattern".
void eff_expect_type(Checker *c, Span span, const char *what, Type *actual, Type *expected);

// The same for a tuple of `count` components, whose types it returns.
Types eff_expect_tuple(Checker *c, Span span, const char *what, uint32_t count, Type *expected);

Type *eff_literal_type(Checker *c, Literal literal);
const Member *eff_find_constructor(Checker *c, Name name, bool has_argument);
const Member *eff_find_field(Checker *c, Name label, const Member *first, bool **is_given);

// A type that `owner` declares, and through `instance` those of its members.
Type *eff_instantiate_declaration(Checker *c, TypeDeclaration *owner, Substitution *instance);

// Adds the pattern's variables to `bound`, but not yet to the scope.
void eff_check_pattern(Checker *c, Pattern *pattern, Type *expected, Variables *bound);
void eff_warn_about_coverage(Checker *c, Span span, Cases cases);
