#include "vm/native/x64/edges.h"

typedef struct {
    Reg to, from; // `from` is NOWHERE if the value is in no register
    int32_t number;
} Move;

typedef struct {
    Move items[REGISTER_COUNT];
    uint32_t count;
} Moves;

static void add_move(const Translator *t, Moves *moves, Reg to, int32_t number) {
    Reg from = t->now.of[number].reg;
    if (from != to) moves->items[moves->count++] = (Move){to, from, number};
}

static bool is_read(const Moves *moves, Reg r) {
    ARRAY_EACH (other, moves->items, moves->count)
        if (other.from == r) return true;
    return false;
}

// As if all at once. rcx breaks cycles.
static void make_moves(Translator *t, Moves *moves) {
    while (moves->count > 0) {
        Move *next = moves->items;
        while (next < moves->items + moves->count && is_read(moves, next->to)) next++;
        if (next == moves->items + moves->count) {
            next = moves->items;
            move(t->a, RCX, next->to);
            for (uint32_t i = 0; i < moves->count; i++)
                if (moves->items[i].from == next->to) moves->items[i].from = RCX;
        }
        if (next->from == NOWHERE)
            load(t, next->to, next->number);
        else
            move(t->a, next->to, next->from);
        *next = moves->items[--moves->count];
    }
}

void pass_arguments(Translator *t, const Operand *args) {
    Moves moves = {.count = 0};
    if (args->count > VALUE_REGISTER_COUNT) load_integer(t->a, RCX, (int64_t)t->m->arguments);
    ARRAY_EACH (number, args->items, args->count) {
        if (number_index < VALUE_REGISTER_COUNT)
            add_move(t, &moves, value_registers[number_index], number);
        else
            store(t, mem(RCX, 8 * (int64_t)number_index), number);
    }
    make_moves(t, &moves);
    for (Reg r = 0; r < REGISTER_COUNT; r++) vacate(t, r);
}

static void conform(Translator *t, const Places *wanted, RegisterSet live) {
    Moves moves = {.count = 0};
    if (wanted->has_room) make_room(t);
    each_in_set (number, &t->flow, live) {
        if (wanted->of[number].is_in_slot) spill(t, number);
        if (wanted->of[number].reg != NOWHERE) add_move(t, &moves, wanted->of[number].reg, number);
    }
    make_moves(t, &moves);
    set_depth(t, wanted->depth);
}

// Puts the value in a register if one is free. Returns whether it is in one.
static bool try_to_load(Translator *t, int32_t number) {
    const Place *place = &t->now.of[number];
    if (place->reg != NOWHERE) return true;
    Reg r = free_register(t, place->is_float, number);
    if (r == NOWHERE) return false;
    load(t, r, number);
    occupy(t, number, r);
    return true;
}

// Other edges will bring other values.
static void make_variable(Translator *t, int32_t number) {
    if (!try_to_load(t, number)) {
        make_room(t);
        spill(t, number);
    }
    t->now.of[number].is_constant = false;
}

static void keep_only_in_slot(Translator *t, int32_t number) {
    if (!t->now.of[number].is_constant) {
        make_room(t);
        spill(t, number);
    }
    vacate(t, t->now.of[number].reg);
}

// What a loop changes lives in a register. What it does not is saved once if the loop calls or is
// short of registers, and is otherwise loaded once.
static void arrange_for_loop(Translator *t, const Loop *loop, RegisterSet live) {
    int busy = 0;
    each_in_set (number, &t->flow, live) busy++;
    each_in_set (number, &t->flow, loop->written) busy += !set_has(live, number);
    if (loop->has_call || busy > VALUE_REGISTER_COUNT - MOST_AT_ONCE) make_room(t);
    each_in_set (number, &t->flow, live) {
        if (set_has(loop->written, number)) continue;
        if (loop->has_call || (busy > VALUE_REGISTER_COUNT && !set_has(loop->read, number)))
            keep_only_in_slot(t, number);
    }
    each_in_set (number, &t->flow, live) {
        if (!set_has(loop->written, number)) continue;
        make_variable(t, number);
        if (t->now.of[number].reg != NOWHERE) t->now.of[number].is_in_slot = false;
    }
    each_in_set (number, &t->flow, live) {
        const Place *place = &t->now.of[number];
        if (!loop->has_call && set_has(loop->read, number) &&
            (!place->is_constant || place->is_float))
            try_to_load(t, number);
    }
}

// Makes the values ready for the step, and if it is the first edge there, makes that the rule.
static void lead_to(Translator *t, const FlowStep *step) {
    Entry *entry = &t->entries[step - t->flow.steps.items];
    forget_unless(t, step->live_in);
    if (entry->places) {
        conform(t, entry->places, step->live_in);
        return;
    }
    // Only a loop with one way in may go on treating a constant as one.
    bool has_other_ways_in = step->entry_count - step->back_jump_count > 1;
    each_in_set (number, &t->flow, step->live_in)
        if (has_other_ways_in && t->now.of[number].is_constant) make_variable(t, number);
    if (step->loop) arrange_for_loop(t, step->loop, step->live_in);
    Places places = places_copy(t, &t->now);
    entry->places = arena_copy(t->arena, &places, sizeof places);
    for (Reg r = 0; r < REGISTER_COUNT && step->entry_count > 1; r++)
        if (places.holder[r] != NO_REGISTER) t->preferred[places.holder[r]] = r;
}

void jump_to(Translator *t, int32_t target) {
    uint32_t index = t->flow.step_at[target];
    lead_to(t, &t->flow.steps.items[index]);
    branch(t->a, ALWAYS, &t->entries[index].label);
}

Label *edge_to(Translator *t, int32_t target) {
    uint32_t index = t->flow.step_at[target], pinned = t->pinned;
    Places staying = t->now;
    t->now = places_copy(t, &staying);
    Label *detour = begin_cold(t->a), *direct = &t->entries[index].label;
    lead_to(t, &t->flow.steps.items[index]);
    bool needs_detour = t->a->section->next != detour->address;
    if (needs_detour) branch(t->a, ALWAYS, direct);
    end_cold(t->a);
    t->now = staying;
    t->pinned = pinned;
    return needs_detour ? detour : direct;
}

bool enter_step(Translator *t, bool falls_in) {
    Entry *entry = &t->entries[t->step - t->flow.steps.items];
    if (falls_in) lead_to(t, t->step);
    if (!entry->places) return false;
    if (t->step->loop) align(t->a, 16);
    place_label(t->a, &entry->label);
    t->now = places_copy(t, entry->places);
    return true;
}
