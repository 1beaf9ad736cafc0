// moves.c: takes the function out of SSA. Each edge moves values from where its source left them to
// where its target expects them, all as if at once.
#include "vm/native/allocate/allocate.h"

static bool is_same_place(Place a, Place b) {
    if (a.reg != b.reg) return false;
    return a.reg != NO_MACHINE_REGISTER ||
           (is_in_slot(a) && is_in_slot(b) && a.value->slot == b.value->slot);
}

static bool is_read(const Moves *moves, Place place) {
    vec_each (move, moves)
        if (is_same_place(move.from, place)) return true;
    return false;
}

// The float scratch register holds a word as well, and leaves the other for going between slots.
static void break_cycle(Arena *arena, Moves *parallel, Moves *out) {
    Place from = parallel->items[0].from;
    bool has_slots = false;
    vec_each (move, parallel) has_slots |= is_in_slot(move.to);
    Place spare = {from.value, target_registers.scratch[has_slots ? TYPE_FLOAT : from.value->type]};
    vec_push(arena, out, (Move){spare, from});
    parallel->items[0].from = spare;
}

// A move can be made once no other reads its destination. When none can, only cycles are left.
void sequence_moves(Arena *arena, Moves *parallel, Moves *out) {
    for (uint32_t i = parallel->count; i-- > 0;)
        if (is_same_place(parallel->items[i].to, parallel->items[i].from))
            parallel->items[i] = vec_pop(parallel);
    while (parallel->count) {
        uint32_t before = parallel->count;
        for (uint32_t i = parallel->count; i-- > 0;) {
            if (is_read(parallel, parallel->items[i].to)) continue;
            vec_push(arena, out, parallel->items[i]);
            parallel->items[i] = vec_pop(parallel);
        }
        if (parallel->count == before) break_cycle(arena, parallel, out);
    }
}

static void resolve(Arena *arena, LirEdge *edge, Moves *parallel) {
    vec_each (live, &edge->to->live) {
        LiveValue source = edge->sources[live_index];
        if (live.place.reg != NO_MACHINE_REGISTER && live.place.reg != source.place.reg)
            vec_push(arena, parallel, (Move){live.place, source.place});
        if (live.is_stored &&
            !(source.is_stored && source.place.value->slot == live.place.value->slot))
            vec_push(arena, parallel,
                     (Move){{live.place.value, NO_MACHINE_REGISTER}, source.place});
    }
    sequence_moves(arena, parallel, &edge->moves);
}

void resolve_edges(LirFunction *f) {
    Moves parallel = {0};
    vec_each (block, &f->blocks)
        vec_each (edge, &block->edges) resolve(f->arena, edge, &parallel);
}
