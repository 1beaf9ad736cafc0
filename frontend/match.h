// match.h: compiles pattern matches to switches. The code is linear in the size of the patterns,
// and holds each row's body once.
#pragma once

#include "frontend/pattern.h"
#include "ir/builder.h"

// Emits the body of a row at the builder's place, through to a terminator. The values of the
// row's variables have been set.
typedef void MatchBody(void *context, uint32_t row);

// Emits a match of `subjects`, one for each column, and leaves the builder without a place.
// The table must cover every value: a language whose matches can fail adds a row of wildcards.
void match_compile(IrBuilder *b, Arena *arena, const MatchTable *table, IrValue *const *subjects,
                   MatchBody *emit_body, void *context);

// Sets the variables of a pattern that cannot fail, loading the fields that they need.
void match_destructure(IrBuilder *b, const MatchPattern *pattern, IrValue *subject);
