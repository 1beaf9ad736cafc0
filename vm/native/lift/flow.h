// flow.h: cuts a bytecode function into the blocks that lifting will fill.
#pragma once

#include "vm/bytecode.h"
#include "vm/native/lir/lir.h"

// The bytecode that a block stands for. Several blocks may stand for the same.
typedef struct {
    uint32_t start, end; // indices into the code; they are equal for a block that only jumps
    Words live;          // the registers that are needed on entry, in ascending order
} Extent;

typedef VEC(Extent) Extents;

// Gives the function, whose entry stays first, an analysed graph of empty blocks. A branch's first
// edge is to its label, and a switch's to its default. Every loop is entered by one plain jump.
// Returns the extents, by the id of the block.
Extents cut_into_blocks(LirFunction *f, const Module *module, const Function *function);
