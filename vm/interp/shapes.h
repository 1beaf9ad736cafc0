// shapes.h: checks, before an instruction runs, that its operands are what it takes them for.
//
// Bytecode is untyped, so a miscompiled program may read a field of an integer, or open a pair as a
// float, and go on by luck. Under `--verify` the interpreter stops there with an internal error.
#pragma once

#include "vm/bytecode.h"
#include "vm/machine.h"

typedef struct ShapeCheck ShapeCheck;

// What the instruction at index `at` of the function expects, or NULL if it takes anything.
// The result lives as long as the machine.
const ShapeCheck *shape_check_for(Machine *m, const Function *function, uint32_t at,
                                  const Instruction *instruction);

// `top` is that of the frame which is about to run the instruction.
void shape_check_run(const ShapeCheck *check, const Value *top);
