#include "vm/native/optimise/optimise.h"

// Once an array is known to stay unique it is the same value on every turn, and then so is its
// length, which a second numbering finds.
static void optimise_loops(LirFunction *f) {
    lir_simplify_parameters(f);
    lir_number_values(f);
    lir_simplify_parameters(f);
    lir_remove_dead_code(f);
    lir_merge_blocks(f);
    lir_hoist_invariants(f);
    lir_skip_counted_loops(f);
}

void lir_optimise(LirFunction *f) {
    lir_simplify_parameters(f);
    lir_number_values(f);
    // The fields that a cancelled `unpack` retains are numbered, and may then be cancelled too.
    for (int round = 0; round < 2 && lir_cancel_counts(f); round++) lir_number_values(f);
    lir_remove_uniqueness_checks(f);
    if (f->loops.count) optimise_loops(f);
    lir_remove_dead_code(f);
    lir_convert_branches(f);
}
