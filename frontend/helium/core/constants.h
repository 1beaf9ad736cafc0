// constants.h: the IR for a curried constant of the core language that has all its arguments.
#pragma once

#include "frontend/helium/core/core.h"
#include "ir/builder.h"

uint32_t he_constant_arity(const Core *constant);

// May overwrite `arguments`. A CORE_ERASED reads none of them.
IrValue *he_emit_constant(IrBuilder *b, const Core *constant, IrValue **arguments);

// The number of arguments that an operation has in the IR.
uint32_t he_operation_arity(const IrConstructor *operation);

// The layout of the one object that they travel in if they are too many, and otherwise NULL.
const IrConstructor *he_operation_packet(IrProgram *program, const IrConstructor *operation);
