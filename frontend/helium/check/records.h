// records.h: record literals, updates and field selection, and the fields that patterns name.
#pragma once

#include "frontend/helium/check/checker.h"

Typed check_record(Checker *c, const Expr *expr, Type *expected);
Typed select_field(Checker *c, Typed value, Span value_span, Name field);

// A record type with unknowns for its parameters.
typedef struct {
    const Definition *definition;
    const struct RecordScheme *scheme;
    Type *type, **arguments;
    Span *given; // where each field has been named so far
} RecordType;

// The record that has `field`. Returns false after an error.
bool find_record(Checker *c, Name field, RecordType *record);

// The position of a field in a literal or pattern, or NO_MEMBER after an error.
int claim_field(Checker *c, RecordType *record, Name field);

// The error for NO_MEMBER.
Type *field_type(Checker *c, const RecordType *record, int position);
