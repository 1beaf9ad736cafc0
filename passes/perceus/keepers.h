// keepers.h: which values are kept alive by others, and so need no reference of their own.
#pragma once

#include "ir/ir.h"

typedef struct {
    Arena *arena;
    IrInstrs *jumps; // by label; they start empty
    bool anchors_labels;
} Keepers;

// Sets the `keeper` of each field to its object, and of each item to its array. With
// `anchors_labels`, a label's parameter that only gets parts of one structure, which the label
// needs too, becomes borrowed, with that structure as its keeper. Needs liveness.
void find_keepers(Keepers *k, IrBlock *function);
