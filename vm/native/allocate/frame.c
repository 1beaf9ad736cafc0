// frame.c: decides where the stack is checked and the stack pointer moves, and makes the maps.
//
// There is no prologue. Slots are addressed from the return address, and may lie below the stack
// pointer, which is lowered only for a call and only as far as the slots that are then live. The
// stack is checked, for the whole frame, in the first block on a path that stores or calls; this is
// shrink-wrapping. Until then no slot is in use and the depth is 0, so a full stack can be moved
// without a map. A path that does neither, such as the base case of a recursion, has no frame.
#include "vm/native/allocate/allocate.h"
#include "vm/native/lir/graph.h"

// A frame may be this much deeper than a call needs, if that saves moving the stack pointer.
enum { SLACK = 2 };

typedef struct {
    bool is_done, has_room, has_room_at_exit;
} BlockFrame;

typedef struct {
    bool needs_room;
    const LirCall *first_call;
} LoopFrame;

typedef struct {
    LirFunction *f;
    Machine *m;
    const Function *function;
    BlockFrame *blocks; // by index
    LoopFrame *loops;
} Framer;

static bool stores(const Moves *moves) {
    vec_each (move, moves)
        if (is_in_slot(move.to)) return true;
    return false;
}

static bool needs_room(const LirBlock *block) {
    vec_each (instr, &block->instrs)
        if (lir_is_call(instr) || stores(&instr->moves)) return true;
    return false;
}

static void survey_loops(const Framer *fr) {
    vec_each (block, &fr->f->blocks) {
        if (!block->loop || block->is_cold) continue;
        LoopFrame *own = &fr->loops[block->loop->id];
        own->needs_room |= needs_room(block);
        vec_each (edge, &block->edges)
            own->needs_room |= !edge->to->is_cold && !lir_leaves_loop(edge) && stores(&edge->moves);
        vec_each (instr, &block->instrs)
            if (!own->first_call && lir_is_call(instr)) own->first_call = instr->call;
    }
    vec_each (loop, &fr->f->loops)
        if (loop->parent) fr->loops[loop->parent->id].needs_room |= fr->loops[loop->id].needs_room;
}

// A loop that needs a frame gets it once, before it starts.
static void enter_block(const Framer *fr, LirBlock *block) {
    bool has_room = block->entries.count > 0;
    vec_each (entry, &block->entries) {
        const BlockFrame *from = &fr->blocks[entry->from->index];
        if (!from->is_done) continue;
        has_room &= from->has_room_at_exit || stores(&entry->moves);
        block->depth = entry->from->exit_depth;
    }
    if (lir_is_header(block)) {
        const LoopFrame *loop = &fr->loops[block->loop->id];
        has_room |= loop->needs_room;
        if (loop->first_call) block->depth = loop->first_call->depth;
    }
    if (!has_room) block->depth = 0;
    block->checks_stack = !has_room && needs_room(block);
    fr->blocks[block->index] = (BlockFrame){true, has_room, has_room || block->checks_stack};
}

static void place_calls(const Framer *fr, LirBlock *block) {
    const BlockFrame *own = &fr->blocks[block->index];
    uint32_t depth = block->depth;
    vec_each (instr, &block->instrs) {
        if (instr->op != LIR_CALL) continue;
        uint32_t needed = own->has_room_at_exit ? instr->call->depth : 0;
        if (depth < needed || (lir_is_call(instr) && depth > needed + SLACK)) depth = needed;
        instr->call->depth = depth;
    }
    block->exit_depth = depth;
}

// A constant is an immediate or static, so owning it means nothing.
static const int32_t *slots_of(Machine *m, LirInstr *const *owned, uint32_t *count) {
    int32_t *slots = arena_array(&m->arena, int32_t, *count);
    uint32_t kept = 0;
    ARRAY_EACH (value, owned, *count)
        if (lir_is_variable(value)) slots[kept++] = value->slot;
    *count = kept;
    return slots;
}

static void make_map(const Framer *fr, const LirInstr *instr) {
    LirCall *call = instr->call;
    int32_t site = call->site == SITE_OF_ALLOCATION
                       ? allocation_site(fr->function, (uint32_t)instr->at)
                       : call->site;
    FrameMap map = machine_map_of(fr->m, fr->function, site, call->depth + 1);
    LirInstr *const *owned = instr->args + lir_first_owned(instr);
    map.reach = fr->f->kind == FUNCTION_FRAMED ? fr->f->frame_words : 1;
    map.reference_count = call->reference_count;
    map.cell_count = call->cell_count;
    map.references = slots_of(fr->m, owned, &map.reference_count);
    map.cells = slots_of(fr->m, owned + call->reference_count, &map.cell_count);
    call->map = machine_add_map(fr->m, map);
}

static void place_checks(Framer *fr) {
    LirFunction *f = fr->f;
    fr->blocks = arena_array(f->arena, BlockFrame, f->blocks.count);
    fr->loops = arena_array(f->arena, LoopFrame, f->loops.count);
    survey_loops(fr);
    each_hot_then_cold (block, f) {
        enter_block(fr, block);
        place_calls(fr, block);
    }
    vec_each (block, &f->blocks)
        if (!fr->blocks[block->index].has_room_at_exit)
            vec_each (edge, &block->edges)
                edge->checks_stack = fr->blocks[edge->to->index].has_room || stores(&edge->moves);
}

void lay_out_frame(LirFunction *f, Machine *m, const Function *function) {
    Framer fr = {f, m, .function = function};
    if (f->kind == FUNCTION_FRAMED) {
        place_checks(&fr);
        m->largest_frame = MAX(m->largest_frame, f->frame_words);
    } else if (f->frame_words > STUB_SLOTS) {
        internal_error("a stub has too many slots");
    }
    vec_each (block, &f->blocks) {
        vec_each (instr, &block->instrs) {
            if (instr->op != LIR_CALL) continue;
            if (f->kind != FUNCTION_FRAMED) instr->call->depth = 0;
            if (instr->call->has_map) make_map(&fr, instr);
        }
    }
}
