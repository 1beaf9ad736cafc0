// layout.c: orders the blocks so that the common path takes few jumps.
//
// A loop's blocks stand together, and the loop is rotated to end with a test that leaves it. Each
// turn then takes one jump, the conditional one, at the price of a jump into the middle on entry.
//
//     top:  if done goto out               goto test
//           body                 =>   top:  body
//           goto top                  test: if not done goto top
//     out:                            out:
#include "vm/native/allocate/allocate.h"
#include "vm/native/lir/graph.h"

typedef struct {
    LirFunction *f;
    LirBlocks *members; // by loop: its hot blocks, with an inner loop's header standing for it
    LirBlocks order;
} Layouter;

// It only jumps. A header stays, so that a chain of them ends.
static bool is_passage(const LirBlock *block) {
    const LirInstr *first = block->instrs.items[0];
    if (first->op != LIR_JUMP || block->index == 0 || lir_is_header(block)) return false;
    return !edge_has_work(block->edges.items[0]);
}

static void skip_passages(const LirFunction *f) {
    for (uint32_t i = f->blocks.count; i-- > 0;)
        vec_each (edge, &f->blocks.items[i]->edges)
            if (is_passage(edge->to)) edge->to = edge->to->edges.items[0]->to;
}

static bool leads_to(const LirBlock *block, const LirBlock *to) {
    vec_each (edge, &block->edges)
        if (edge->to == to) return true;
    return false;
}

// Whether the block, which `next` follows, is a test that may leave the loop for hot code.
static bool is_exit_test(const LirLoop *loop, const LirBlock *block, const LirBlock *next) {
    if (block->loop != loop || lir_terminator(block)->op != LIR_BRANCH) return false;
    bool is_next_first = block->edges.items[0]->to == next;
    const LirEdge *stay = block->edges.items[!is_next_first],
                  *exit = block->edges.items[is_next_first];
    return stay->to == next && !edge_has_work(stay) && !exit->to->is_cold &&
           !lir_loop_contains(loop, exit->to);
}

static void rotate(const Layouter *l, const LirLoop *loop, uint32_t start) {
    LirBlock **blocks = l->order.items + start;
    uint32_t count = l->order.count - start, test = 0;
    const LirBlock *last = blocks[count - 1];
    while (test + 1 < count && !is_exit_test(loop, blocks[test], blocks[test + 1])) test++;
    bool ends_in_test =
        last->edges.count == 2 && last->loop == loop && (is_exit_test(loop, last, loop->header));
    if (leads_to(last, loop->header) && !ends_in_test) {
        LirBlock **copy = arena_copy(l->f->arena, blocks, count * sizeof(LirBlock *));
        for (uint32_t i = 0; i < count; i++) blocks[i] = copy[(test + 1 + i) % count];
    }
    blocks[0]->is_aligned = !loop->has_inner_loop;
}

static void place(Layouter *l, const LirBlocks *members, const LirLoop *loop) {
    vec_each (block, members) {
        if (block->loop == loop) {
            vec_push(l->f->arena, &l->order, block);
            continue;
        }
        uint32_t start = l->order.count;
        place(l, &l->members[block->loop->id], block->loop);
        rotate(l, block->loop, start);
    }
}

void lay_out_blocks(LirFunction *f) {
    Layouter l = {f, .members = arena_array(f->arena, LirBlocks, f->loops.count + 1)};
    LirBlocks *outermost = &l.members[f->loops.count], cold = {0};
    vec_each (block, &f->blocks) {
        if (is_passage(block)) continue;
        const LirLoop *loop = block->loop;
        vec_push(f->arena, block->is_cold ? &cold : loop ? &l.members[loop->id] : outermost, block);
        if (lir_is_header(block) && !block->is_cold)
            vec_push(f->arena, loop->parent ? &l.members[loop->parent->id] : outermost, block);
    }
    skip_passages(f);
    place(&l, outermost, NULL);
    vec_each (block, &cold) vec_push(f->arena, &l.order, block);
    f->blocks = l.order;
}
