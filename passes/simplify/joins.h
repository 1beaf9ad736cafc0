// joins.h: join points in the output. The jumps are built first; whether a label is needed, and
// which parameters, is decided once they are all known.
#pragma once

#include "passes/simplify/facts.h"

typedef struct Join {
    IrBlock *label; // output
    bool is_loop;
    const bool *is_passed; // a loop's: which of the input's parameters it kept
    IrInstrs jumps;
    uint32_t jump_region, jump_loop_depth; // of the last jump

    IrPlace place; // where it would be declared
    FactScope facts;
    uint32_t region, loop_depth, first_inner_variable;
} Join;

Join *join_open(Simplifier *s);

// Ends the output block with a jump.
void join_jump(Simplifier *s, Join *join, IrValue *const *args, uint32_t count);

// Moves the builder to where the jumps lead, and binds `params`, which are being read, to what
// the jumps pass. Returns false if there were none.
bool join_close(Simplifier *s, Join *join, IrValue *const *params, uint32_t count);

// The same for the join that an inlined function returns to. Gives its result, or NULL.
IrValue *join_close_with_result(Simplifier *s, Join *join);

// Whether the label only returns, or only jumps on.
bool is_forwarding(const IrBlock *label);

// The switch on a parameter that is all of the label, if its arms only return or jump.
const IrInstr *dispatch_of(const IrBlock *label);

// If the input label declared by `join` starts by testing a parameter that some jump knows, gives
// each arm a label of its own, so that such a jump can go straight there. Their declarations
// start in the place of `join`, so the input can be read again, as that of an unrolled function is.
void split_dispatch(Simplifier *s, IrInstr *join);
