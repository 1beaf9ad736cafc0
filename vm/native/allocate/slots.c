// slots.c: gives a slot to each value that is ever stored.
//
// A value has one slot for its whole life, so no edge moves it from one to another. In SSA a greedy
// choice at each definition, in an order that puts dominators first, needs no more slots than there
// are values live at once.
//
// Values that cross a call get the slots nearest to the return address, and the others those
// beyond. A frame that waits at a call then ends with its last live slot, whatever it needs
// elsewhere. That is what a deep recursion pays for each level, and a resumption for each copy.
#include "vm/native/allocate/allocate.h"

typedef VEC(bool) Taken; // by slot, up to the last that is

typedef struct {
    LirFunction *f;
    Taken taken[2]; // by whether their values cross a call
    uint32_t most[2];
    LirInstrs far_values;
    VEC(LirCall *) far_calls; // during which a far slot is taken
} Slots;

static void take(Slots *s, const LirInstr *value) {
    Taken *taken = &s->taken[value->crosses_call];
    while (taken->count <= (uint32_t)value->slot) vec_push(s->f->arena, taken, false);
    taken->items[value->slot] = true;
    s->most[value->crosses_call] = MAX(s->most[value->crosses_call], taken->count);
}

static void give_back(Slots *s, const LirInstr *value) {
    Taken *taken = &s->taken[value->crosses_call];
    if (!value->is_spilled || (uint32_t)value->slot >= taken->count) return;
    taken->items[value->slot] = false;
    while (taken->count && !vec_last(taken)) taken->count--;
}

static bool is_free(const Taken *taken, int32_t slot) {
    return (uint32_t)slot >= taken->count || !taken->items[slot];
}

// A parameter and its argument share a slot if they can, so that the edge need not copy it.
static void assign(Slots *s, LirInstr *value, const LirInstr *partner) {
    if (!value->is_spilled) return;
    const Taken *taken = &s->taken[value->crosses_call];
    bool can_share = partner && partner->slot != NO_SLOT &&
                     partner->crosses_call == value->crosses_call && is_free(taken, partner->slot);
    value->slot = can_share ? partner->slot : 0;
    while (!is_free(taken, value->slot)) value->slot++;
    take(s, value);
    if (!value->crosses_call) vec_push(s->f->arena, &s->far_values, value);
}

static void give_back_dying(Slots *s, const LirInstr *instr, uint32_t start, uint32_t end) {
    for (uint32_t i = start; i < end; i++)
        if (instr->uses[i].next == NEVER) give_back(s, instr->args[i]);
}

// An argument that dies may also be owned, and then keeps its slot through the call.
static void measure_call(Slots *s, const LirInstr *instr) {
    for (uint32_t i = lir_first_owned(instr); i < instr->arg_count; i++)
        if (instr->args[i]->is_spilled) take(s, instr->args[i]);
    instr->call->depth = s->taken[false].count ? s->taken[false].count : s->taken[true].count;
    if (s->taken[false].count) vec_push(s->f->arena, &s->far_calls, instr->call);
    give_back_dying(s, instr, lir_first_owned(instr), instr->arg_count);
}

static void assign_in_block(Slots *s, const LirBlock *block) {
    s->taken[false].count = s->taken[true].count = 0;
    for (uint32_t i = block->params.count; i < block->live.count; i++)
        if (block->live.items[i].place.value->is_spilled) take(s, block->live.items[i].place.value);
    vec_each (param, &block->params) assign(s, param, block->entries.items[0]->args[param_index]);
    vec_each (instr, &block->instrs) {
        give_back_dying(s, instr, 0, lir_first_owned(instr));
        if (instr->op == LIR_CALL) measure_call(s, instr);
        assign(s, instr, instr->partner);
    }
}

void assign_slots(LirFunction *f) {
    Slots s = {.f = f};
    vec_each (block, &f->blocks) assign_in_block(&s, block);
    vec_each (value, &s.far_values) value->slot += (int32_t)s.most[true];
    vec_each (call, &s.far_calls) call->depth += s.most[true];
    f->frame_words = s.most[true] + s.most[false] + 1;
}
