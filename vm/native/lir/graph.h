// graph.h: what the shape of a function's graph says: entries, cold blocks, dominators and loops.
#pragma once

#include "vm/native/lir/lir.h"

// Drops the blocks that cannot be reached, and sets the fields that lir.h credits to it. A pass
// that changes an edge calls it again. It reads no terminator, so the blocks may still be empty.
void lir_analyse(LirFunction *f);

static inline bool lir_goes_back(const LirEdge *edge) {
    return edge->to->index <= edge->from->index;
}

static inline bool lir_dominates(const LirBlock *a, const LirBlock *b) {
    return b->dominance_start - a->dominance_start < a->dominance_size;
}

static inline bool lir_is_header(const LirBlock *block) {
    return block->loop && block->loop->header == block;
}

static inline bool lir_loop_contains(const LirLoop *loop, const LirBlock *block) {
    const LirLoop *inner = block->loop;
    while (inner && inner->depth > loop->depth) inner = inner->parent;
    return inner == loop;
}

static inline bool lir_is_invariant(const LirLoop *loop, const LirInstr *value) {
    return !lir_is_variable(value) || !lir_loop_contains(loop, value->block);
}

static inline bool lir_leaves_loop(const LirEdge *edge) {
    return edge->from->loop && !lir_loop_contains(edge->from->loop, edge->to);
}

// The only way into the loop, if that is a plain jump; otherwise NULL.
LirEdge *lir_loop_entry(const LirLoop *loop);

#define lir_each_in_loop(block, f, loop_)                                                          \
    ARRAY_EACH (block, (f)->blocks.items + (loop_)->header->index,                                 \
                (loop_)->last + 1 - (loop_)->header->index)                                        \
        if (lir_loop_contains(loop_, block))
