// shapes.h: the types of literals, tuples, records and constructors, in expressions and patterns
// alike. Throughout, `what` is "expression" or "pattern".
#pragma once

#include "frontend/eff/check/checker.h"

void eff_expect_type(Checker *c, Span span, const char *what, Type *actual, Type *expected);

// The same for a tuple, and for the owner of a member. They return the types of the components,
// and that of the member, which is NULL for a constructor without an argument.
Types eff_expect_tuple(Checker *c, Span span, const char *what, uint32_t count, Type *expected);
Type *eff_expect_member(Checker *c, Span span, const char *what, const Member *member,
                        Type *expected);

// A type with `count` unknown arguments, to be unified with `model`. If that has the shape already
// it is the result, since solving a variable takes time in the size of its solution.
Type *eff_shape_like(Checker *c, TypeKind kind, TypeDeclaration *declaration, uint32_t count,
                     Type *model);

Type *eff_literal_type(Checker *c, Literal literal);
const Member *eff_find_constructor(Checker *c, Name name, bool has_argument);

// For each label of a record in turn. `first` is the first one's field, and `is_given` marks the
// fields so far; both start as NULL.
const Member *eff_find_field(Checker *c, Name label, const Member *first, bool **is_given);
