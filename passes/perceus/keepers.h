// keepers.h: which values are kept alive by others, and so need no reference of their own.
#pragma once

#include "ir/ir.h"

// Sets the `keeper` of each field to its object, and of each item to its array. With
// `anchors_loops`, a loop's parameter that only walks down a structure which outlasts the loop
// becomes borrowed, with that structure as its keeper. Needs liveness.
void find_keepers(IrBlock *function, bool anchors_loops);
