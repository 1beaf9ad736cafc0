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

typedef struct {
    Scope *of_function;  // by block
    VEC(uint32_t) slots; // by variable
} Scopes;

// Rewrites the program so that a function mentions only its own variables. No pass can follow.
// The result lives in the program's arena.
Scopes assign_scopes(IrProgram *program);

static inline const Scope *scope_of(const Scopes *scopes, const IrBlock *function) {
    return &scopes->of_function[function->id];
}

static inline uint32_t slot_of(const Scopes *scopes, const IrValue *variable) {
    return scopes->slots.items[variable->id];
}
