// ranges.h: what a word's definition shows about the values that it can take.
#pragma once

#include "vm/native/lir/lir.h"

// It is the TAG of something that fits in 63 bits, so that tagging lost nothing.
bool is_tagged_narrow(const LirInstr *value);

// Its lowest bit is set, so it is no object.
bool is_odd(const LirInstr *value);

bool is_non_negative(const LirInstr *value);

// If `value` is x + c for a constant c, returns x and sets `addend` to c. Otherwise x is `value`.
LirInstr *without_addend(LirInstr *value, int64_t *addend);

// If `value` is a tagged length less something, returns the tagged length; otherwise NULL.
LirInstr *length_above(LirInstr *value);

// Finds what taking an edge shows, as `*a condition *b`. Returns false if it shows nothing.
bool edge_implies(const LirEdge *edge, LirCondition *condition, LirInstr **a, LirInstr **b);
