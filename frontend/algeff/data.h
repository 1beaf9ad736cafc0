// data.h: numbers, booleans and lists in the IR: the code that computes with them.
#pragma once

#include "frontend/algeff/term.h"
#include "ir/builder.h"

// A builder, and the constructors that it uses.
typedef struct {
    IrBuilder ir;
    const IrConstructor *booleans[2], *nil, *cons;
} Emitter;

// Starts at the beginning of the program's `main`.
Emitter algeff_emitter(IrProgram *program);

typedef struct {
    IrBlock *yes, *no;
} Branches;

// These end the current block with a choice: whether a boolean is true, or a list has a head.
Branches algeff_emit_branch(Emitter *e, IrValue *condition);
Branches algeff_emit_list_branch(Emitter *e, IrValue *list);

// The code stops the program on overflow, and on `hd` or `tl` of an empty list.
IrValue *algeff_emit_builtin(Emitter *e, Builtin builtin, IrValue *const *operands);
