// optimise.h: the optimiser of the low-level IR. Each pass takes an analysed function and leaves
// one, with all operands resolved.
#pragma once

#include "vm/native/lir/builder.h"

// Runs the passes below in a good order.
void lir_optimise(LirFunction *f);

// clean.c
void lir_simplify_parameters(LirFunction *f);
void lir_merge_blocks(LirFunction *f);
void lir_remove_dead_code(LirFunction *f);
void lir_resolve_operands(LirFunction *f);

// number.c
void lir_number_values(LirFunction *f);

// counts.c. Returns whether it cancelled any.
bool lir_cancel_counts(LirFunction *f);

// unshare.c
void lir_remove_uniqueness_checks(LirFunction *f);

// loops.c
void lir_hoist_invariants(LirFunction *f);
void lir_skip_counted_loops(LirFunction *f);

// selects.c
void lir_convert_branches(LirFunction *f);
