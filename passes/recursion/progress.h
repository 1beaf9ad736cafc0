// progress.h: how the arguments of a recursive call relate to the parameters.
#pragma once

#include "ir/ir.h"

typedef enum {
    PROGRESS_UNKNOWN,
    PROGRESS_NONE, // the same value
    PROGRESS_PART, // a field, or a field of one; objects form no cycles, so this cannot go on
    PROGRESS_DOWN, // less a constant; or divided by one, which is smaller if it was positive
    PROGRESS_UP,   // plus a constant
} Progress;

Progress progress_between(const IrValue *from, const IrValue *to);

// The arms that some code is in, innermost first.
typedef struct Branch {
    const IrInstr *choice;
    const IrBlock *arm;
    const struct Branch *outer;
} Branch;

// How an integer may compare with `limit`, as a set.
enum { MAY_BE_BELOW = 1, MAY_BE_EQUAL = 2, MAY_BE_ABOVE = 4 };
typedef struct {
    IrValue *limit; // NULL if nothing is known
    unsigned orders;
} Comparison;

// What having taken the innermost of these arms shows of an integer.
Comparison comparison_in(const Branch *branch, const IrValue *integer);

// Whether a function is small and pure, and makes two calls of itself in a row that only add
// constants to its parameters. Each of the two then takes the other's step next, so inlining both
// shows one call twice: f(n - 1 - 2) is f(n - 2 - 1). Needs a census.
bool has_overlapping_calls(const IrBlock *function);
