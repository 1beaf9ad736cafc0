// verifier.h: checks the invariants of the low-level IR.
#pragma once

#include "vm/native/lir/lir.h"

// Returns what is wrong with an analysed function, or NULL: every block must end in its only
// terminator, with the edges that this needs; definitions must dominate their uses; and types must
// agree. With `is_expanded`, no abstract instruction may be left.
const char *lir_verify(const LirFunction *f, bool is_expanded);
