// allocate.h: the steps from selected instructions to code that a target can write out, in order.
#pragma once

#include "vm/native/target.h"

// liveness.c. Positions are counted back from the end of a block, which is at 0. A distance is
// FAR longer for each call or cold edge on the way.
enum { FAR = 1 << 18, NEVER = INT32_MAX };
void find_liveness(LirFunction *f);

// What leaving a loop adds to a distance. It is less for an inner loop, so that at any header a
// distance below this means a use within that loop.
static inline int32_t exit_length(const LirLoop *loop) {
    return FAR >> 2 * MIN(loop->depth - 1, 4);
}

// scan.c. It gives out at most `limit` registers of each type, or all if that is 0.
void allocate_registers(LirFunction *f, uint32_t limit);

// slots.c
void assign_slots(LirFunction *f);

// moves.c. `sequence_moves` appends to `out` moves that, made in order, have the effect of making
// all of `parallel` at once. It empties that.
void sequence_moves(Arena *arena, Moves *parallel, Moves *out);
void resolve_edges(LirFunction *f);

// frame.c. `function` is the bytecode's, or any for a stub.
void lay_out_frame(LirFunction *f, Machine *m, const Function *function);

// layout.c. The hot blocks come first. The function is no longer analysed afterwards.
void lay_out_blocks(LirFunction *f);

// Hot blocks and then cold ones, so that no cold block has a say in the state of a hot one. Each
// still comes after one of its entries.
#define each_hot_then_cold(block, f)                                                               \
    for (int wants_cold = 0; wants_cold < 2; wants_cold++)                                         \
        vec_each (block, &(f)->blocks)                                                             \
            if ((block)->is_cold == wants_cold)

static inline bool is_in_slot(Place place) {
    return place.reg == NO_MACHINE_REGISTER && lir_is_variable(place.value);
}

// Whether anything must be done on the way along an edge.
static inline bool edge_has_work(const LirEdge *edge) {
    return edge->moves.count || edge->checks_stack || edge->to->depth != edge->from->exit_depth;
}
