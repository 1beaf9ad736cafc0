// ownership.h: the calling conventions of instructions, once closures are converted.
#pragma once

#include "ir/ir.h"

// Whether the instruction takes over a reference to its argument `index`, or only looks at it.
bool ir_consumes(const IrInstr *instr, uint32_t index);

// Whether its result is a reference that something else owns.
bool ir_result_is_borrowed(const IrInstr *instr);

// Constants are never counted: the objects among them are static.
static inline bool ir_is_counted(const IrValue *value) {
    return ir_is_variable(value) && (value->rep == REP_ANY || value->rep == REP_PTR);
}
