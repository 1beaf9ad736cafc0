// effects.h: what a call of a known function may do, before closure conversion.
#pragma once

#include "ir/ir.h"

// Allocating, running for ever and aborting are none of these.
typedef enum {
    MAY_FAIL = 1,    // stops the program, with a backtrace
    MAY_ACT = 2,     // its result or what it does depends on more than its arguments
    MAY_REENTER = 4, // calls another function that calls it
    MAY_DO_ANYTHING = MAY_FAIL | MAY_ACT | MAY_REENTER,
} Effects;

// Follows the known functions that it calls. Takes bounded time: too much code may do anything.
Effects effects_of(const IrBlock *function);

// The known function that the instruction calls with exactly its arguments, or NULL.
static inline const IrBlock *exact_callee(const IrInstr *instr) {
    const IrBlock *callee = instr->op == IR_CALL ? instr->args[0]->function : NULL;
    return callee && instr->arg_count == callee->param_count + 1 ? callee : NULL;
}
