// scopes.h: gives every variable a slot in the activation of one function.
#pragma once

#include "ir/ir.h"

// A variable of an enclosing function, and the one that stands for it inside.
typedef struct {
    IrValue *outer, *inner;
} Capture;

typedef struct {
    IrInstr *group; // the instruction that holds the function
    VEC(Capture) captures;
    uint32_t first_capture; // where they start in the environment that the group shares
    uint32_t slot_count;
} Scope;

// Rewrites the program so that a function mentions only its own variables, sets each variable's
// `id` to its slot, and leaves a Scope in each function's `scratch`. No pass can follow.
void assign_scopes(IrProgram *program);

static inline Scope *scope_of(const IrBlock *function) { return function->scratch; }
