// records.h: record literals, updates and field selection, and the fields that patterns name.
#pragma once

#include "frontend/helium/check/checker.h"

Typed he_check_record(Checker *c, const Expr *expr, Type *expected);
Typed he_select_field(Checker *c, Typed value, Span value_span, Name field);

// A record type with unknowns for its parameters.
typedef struct {
    const Definition *definition;
    const struct RecordScheme *scheme;
    Type *type, **arguments;
    Span *given; // where each field has been named so far
} RecordType;

// The record that has `field`. Returns false after an error.
bool he_find_record(Checker *c, Name field, RecordType *record);

// The position of a field in a literal or pattern, or NO_MEMBER after an error.
int he_claim_field(Checker *c, RecordType *record, Name field);

// The error for NO_MEMBER.
Type *he_field_type(Checker *c, const RecordType *record, int position);
