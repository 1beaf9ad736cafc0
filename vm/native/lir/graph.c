// The list of blocks is already a topological order of the forward edges, and a backward edge goes
// to a block that dominates its source, since programs have only structured loops. So each
// analysis here is one sweep, with no iteration to a fixed point.
#include "vm/native/lir/graph.h"

static void find_entries(LirFunction *f) {
    vec_each (block, &f->blocks) block->entries.count = 0;
    uint32_t kept = 0;
    vec_each (block, &f->blocks) {
        if (block_index > 0 && block->entries.count == 0) continue;
        bool are_entries_cold = block_index > 0;
        vec_each (entry, &block->entries) are_entries_cold &= entry->from->is_cold;
        block->is_cold |= are_entries_cold;
        block->index = kept;
        block->loop = NULL;
        f->blocks.items[kept++] = block;
        vec_each (edge, &block->edges) {
            edge->from = block;
            vec_push(f->arena, &edge->to->entries, edge);
        }
    }
    f->blocks.count = kept;
}

static LirBlock *common_dominator(LirBlock *a, LirBlock *b) {
    while (a != b) {
        if (a->index > b->index)
            a = a->dominator;
        else
            b = b->dominator;
    }
    return a;
}

static void find_dominators(LirFunction *f) {
    vec_each (block, &f->blocks) {
        LirBlock *dominator = NULL;
        for (uint32_t i = block->entries.count; i-- > 0;) {
            const LirEdge *entry = block->entries.items[i];
            if (lir_goes_back(entry)) continue;
            dominator = dominator ? common_dominator(dominator, entry->from) : entry->from;
        }
        block->dominator = dominator;
        block->dominance_size = 1;
    }
    // Each subtree first learns its offset within its parent's, and then its place in the whole.
    for (uint32_t i = f->blocks.count; i-- > 1;) {
        LirBlock *block = f->blocks.items[i];
        block->dominance_start = block->dominator->dominance_size;
        block->dominator->dominance_size += block->dominance_size;
    }
    vec_each (block, &f->blocks)
        if (block->dominator) block->dominance_start += block->dominator->dominance_start;
}

// A loop holds what reaches a jump back without passing the header. Inner loops are found first,
// so the search steps over each from its header.
static void fill_loop(LirFunction *f, LirLoop *loop, LirBlocks *pending) {
    loop->header->loop = loop;
    while (pending->count) {
        LirBlock *block = vec_pop(pending);
        LirLoop *inner = block->loop;
        while (inner && inner->parent) inner = inner->parent;
        if (inner == loop) continue;
        if (!lir_dominates(loop->header, block)) internal_error("a loop has two entries");
        loop->last = MAX(loop->last, inner ? inner->last : block->index);
        if (inner) {
            inner->parent = loop;
            loop->has_inner_loop = true;
            block = inner->header;
        } else {
            block->loop = loop;
        }
        vec_each (entry, &block->entries) vec_push(f->arena, pending, entry->from);
    }
}

static void find_loops(LirFunction *f) {
    LirBlocks pending = {0};
    f->loops.count = 0;
    for (uint32_t i = f->blocks.count; i-- > 0;) {
        LirBlock *block = f->blocks.items[i];
        vec_each (entry, &block->entries)
            if (lir_goes_back(entry)) vec_push(f->arena, &pending, entry->from);
        if (!pending.count) continue;
        LirLoop *loop = arena_new(f->arena, LirLoop);
        *loop = (LirLoop){block, .id = f->loops.count, .last = i};
        vec_push(f->arena, &f->loops, loop);
        fill_loop(f, loop, &pending);
    }
    for (uint32_t i = f->loops.count; i-- > 0;) {
        LirLoop *loop = f->loops.items[i];
        loop->depth = loop->parent ? loop->parent->depth + 1 : 1;
    }
}

static void find_calls(const LirFunction *f) {
    vec_each (block, &f->blocks) {
        if (!block->loop || block->is_cold || block->loop->has_call) continue;
        vec_each (instr, &block->instrs) block->loop->has_call |= lir_is_call(instr);
    }
    vec_each (loop, &f->loops)
        if (loop->parent) loop->parent->has_call |= loop->has_call;
}

void lir_analyse(LirFunction *f) {
    find_entries(f);
    find_dominators(f);
    find_loops(f);
    find_calls(f);
}

LirEdge *lir_loop_entry(const LirLoop *loop) {
    const LirEdges *entries = &loop->header->entries;
    bool is_only = lir_goes_back(entries->items[1]); // forward edges are listed first
    return is_only && entries->items[0]->from->edges.count == 1 ? entries->items[0] : NULL;
}
