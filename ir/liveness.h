// liveness.h: which variables are still needed where, in a function without nested functions.
#pragma once

#include "ir/ir.h"

typedef struct {
    IrProgram *program;
    VEC(uint32_t) stamps; // by variable: equal to `stamp` while it is in `set`
    uint32_t stamp;
    IrValues set;
    IrInstrs pending;
    bool has_changed;
} Liveness;

// Sets each block's `live`, each instruction's `flow->dying`, and each parameter's `is_needed`.
// One Liveness, with only `program` set, serves many functions.
void ir_find_liveness(Liveness *liveness, IrBlock *function);
