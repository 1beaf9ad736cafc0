// registers.h: register allocation. In SSA form it is enough to give each variable, where it is
// defined, a register that no live variable has; it keeps that register for life.
#pragma once

#include "ir/ir.h"
#include "vm/bytecode.h"

typedef struct {
    Arena *arena;
    int32_t *of;             // by variable
    const IrValue **partner; // by variable: a parameter whose register would save a move
    VEC(uint64_t) taken;     // a bit for each register
    int32_t count;           // that the function needs so far
} Registers;

void registers_init(Registers *r, Arena *arena, uint32_t variable_count);

// Starts a function, with its parameters in the first registers. Needs liveness.
void registers_begin(Registers *r, IrBlock *function);

// Takes exactly the registers of what is live on entry to the block.
void registers_enter(Registers *r, const IrBlock *block);

// Chooses registers for a label's parameters, if possible those of `args`, which may be NULL.
void registers_assign_params(Registers *r, const IrBlock *label, IrValue *const *args);

int32_t registers_define(Registers *r, const IrValue *variable);
int32_t registers_take_any(Registers *r);
void registers_take(Registers *r, int32_t number);
void registers_release(Registers *r, int32_t number);
