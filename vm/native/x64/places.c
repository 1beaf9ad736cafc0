#include "vm/native/x64/places.h"

#include "vm/fiber.h"

static Place *place_of(const Translator *t, int32_t number) { return &t->now.of[number]; }

static Arg slot_of(const Translator *t, int32_t number) {
    return mem(RSP, 8 * (int64_t)(t->now.depth - 1 - number));
}

Places places_copy(const Translator *t, const Places *places) {
    Places copy = *places;
    copy.of = arena_copy(t->arena, places->of, t->function->register_count * sizeof(Place));
    return copy;
}

void occupy(Translator *t, int32_t number, Reg r) {
    place_of(t, number)->reg = r;
    place_of(t, number)->is_float = is_xmm(r);
    t->now.holder[r] = number;
}

void vacate(Translator *t, Reg r) {
    if (r == NOWHERE || t->now.holder[r] == NO_REGISTER) return;
    place_of(t, t->now.holder[r])->reg = NOWHERE;
    t->now.holder[r] = NO_REGISTER;
}

void places_start(Translator *t) {
    int32_t count = t->function->register_count;
    t->now = (Places){.of = arena_array(t->arena, Place, count)};
    t->preferred = arena_array(t->arena, Reg, count);
    for (Reg r = 0; r < REGISTER_COUNT; r++) t->now.holder[r] = NO_REGISTER;
    for (int32_t i = 0; i < count; i++) {
        place_of(t, i)->reg = NOWHERE;
        t->preferred[i] = i < VALUE_REGISTER_COUNT ? value_registers[i] : NOWHERE;
    }
    for (int32_t i = 0; i < t->function->param_count; i++) {
        if (i < VALUE_REGISTER_COUNT) {
            occupy(t, i, value_registers[i]);
            continue;
        }
        make_room(t);
        load_integer(t->a, RAX, (int64_t)&t->m->arguments[i]);
        ASM(t->a, MOV, reg(RAX), mem(RAX, 0));
        ASM(t->a, MOV, slot_of(t, i), reg(RAX));
        place_of(t, i)->is_in_slot = true;
    }
}

static bool holds_floats(const Translator *t) {
    for (int r = FIRST_FLOAT_REGISTER; r <= XMM15; r++)
        if (t->now.holder[r] != NO_REGISTER || t->pinned >> r & 1) return true;
    return false;
}

void make_room(Translator *t) {
    if (t->now.has_room) return;
    t->now.has_room = true;
    Assembler *a = t->a;
    int64_t words = frame_words(t->function) + SPARE_WORDS;
    Label *done = label_new(a), *grow = begin_cold(a);
    load_integer(a, RCX, words);
    call_c(a, t->target, C_SWITCH, holds_floats(t), fiber_grow);
    branch(a, ALWAYS, done);
    end_cold(a);
    ASM(a, LEA, reg(RAX), mem(RSP, -8 * words));
    ASM(a, CMP, reg(RAX), MACHINE(limit));
    branch(a, IF_BELOW, grow);
    place_label(a, done);
}

void set_depth(Translator *t, int32_t depth) {
    if (depth != t->now.depth)
        ASM(t->a, LEA, reg(RSP), mem(RSP, 8 * (int64_t)(t->now.depth - depth)));
    t->now.depth = depth;
}

void mark_site(Translator *t, int32_t site) {
    put_map_marker(t->a, machine_add_map(t->m, t->function, site, (uint32_t)t->now.depth + 1));
}

static void call_stub(Translator *t, Label *stub, int32_t site) {
    int32_t depth = t->now.depth;
    if (t->now.has_room) set_depth(t, t->function->register_count);
    call(t->a, stub);
    mark_site(t, site);
    set_depth(t, depth);
}

void call_runtime(Translator *t, const void *function, int32_t site) {
    load_integer(t->a, RAX, (int64_t)function);
    call_stub(t, &t->target->c_stubs[C_CALL][holds_floats(t)], site);
}

void call_release(Translator *t) { call_stub(t, &t->target->release[holds_floats(t)], -1); }

void load(Translator *t, Reg to, int32_t number) {
    const Place *place = place_of(t, number);
    if (place->reg != NOWHERE) {
        move(t->a, to, place->reg);
    } else if (place->is_constant) {
        load_integer(t->a, is_xmm(to) ? RAX : to, (int64_t)place->constant);
        if (is_xmm(to)) move(t->a, to, RAX);
    } else {
        ASM_AS(t->a, is_xmm(to) ? ZYDIS_MNEMONIC_MOVSD : ZYDIS_MNEMONIC_MOV, reg(to),
               slot_of(t, number));
    }
}

void store(Translator *t, Arg to, int32_t number) {
    const Place *place = place_of(t, number);
    if (place->reg != NOWHERE) {
        ASM_AS(t->a, is_xmm(place->reg) ? ZYDIS_MNEMONIC_MOVSD : ZYDIS_MNEMONIC_MOV, to,
               reg(place->reg));
    } else if (place->is_constant && fits_32_bits((int64_t)place->constant)) {
        ASM(t->a, MOV, to, imm((int64_t)place->constant));
    } else {
        load(t, RAX, number);
        ASM(t->a, MOV, to, reg(RAX));
    }
}

void spill(Translator *t, int32_t number) {
    if (!place_of(t, number)->is_in_slot) store(t, slot_of(t, number), number);
    place_of(t, number)->is_in_slot = true;
}

static int kind_size(bool is_float) {
    return is_float ? XMM15 + 1 - FIRST_FLOAT_REGISTER : VALUE_REGISTER_COUNT;
}

static Reg nth_of_kind(bool is_float, int i) {
    return is_float ? (Reg)(FIRST_FLOAT_REGISTER + i) : value_registers[i];
}

static bool is_free(const Translator *t, Reg r) {
    return r != NOWHERE && t->now.holder[r] == NO_REGISTER && !(t->pinned >> r & 1);
}

// Failing its own, it takes one from the end, which fewest others prefer.
Reg free_register(const Translator *t, bool is_float, int32_t number) {
    Reg wanted = t->preferred[number];
    if (is_float && !is_xmm(wanted)) wanted = nth_of_kind(true, number % kind_size(true));
    if (is_free(t, wanted) && is_xmm(wanted) == is_float) return wanted;
    for (int i = kind_size(is_float); i-- > 0;)
        if (is_free(t, nth_of_kind(is_float, i))) return nth_of_kind(is_float, i);
    return NOWHERE;
}

static Reg evict(Translator *t, bool is_float) {
    Reg victim = NOWHERE;
    for (int i = 0; i < kind_size(is_float); i++) {
        Reg r = nth_of_kind(is_float, i);
        if (!(t->pinned >> r & 1) && (victim == NOWHERE || t->last_use[r] < t->last_use[victim]))
            victim = r;
    }
    if (!place_of(t, t->now.holder[victim])->is_constant) spill(t, t->now.holder[victim]);
    vacate(t, victim);
    return victim;
}

static Reg pin(Translator *t, Reg r) {
    t->pinned |= 1U << r;
    t->last_use[r] = (uint32_t)(t->step - t->flow.steps.items);
    return r;
}

static Reg take_register(Translator *t, bool is_float, int32_t number) {
    Reg r = free_register(t, is_float, number);
    return pin(t, r == NOWHERE ? evict(t, is_float) : r);
}

static Reg use_as(Translator *t, bool is_float, int32_t number) {
    Reg old = place_of(t, number)->reg;
    if (old != NOWHERE && is_xmm(old) == is_float) return pin(t, old);
    Reg r = take_register(t, is_float, number);
    load(t, r, number);
    vacate(t, old);
    occupy(t, number, r);
    return r;
}

Reg use(Translator *t, int32_t number) { return use_as(t, false, number); }
Reg use_float(Translator *t, int32_t number) { return use_as(t, true, number); }

Arg source(Translator *t, int32_t number) {
    const Place *place = place_of(t, number);
    if (place->is_constant && fits_32_bits((int64_t)place->constant))
        return imm((int64_t)place->constant);
    if (place->reg == NOWHERE && place->is_in_slot) return slot_of(t, number);
    return reg(use(t, number));
}

void forget_unless(Translator *t, RegisterSet live) {
    t->pinned = 0;
    for (Reg r = 0; r < REGISTER_COUNT; r++)
        if (t->now.holder[r] != NO_REGISTER && !set_has(live, t->now.holder[r])) vacate(t, r);
}

static void undefine(Translator *t, int32_t number) {
    forget_unless(t, t->step->live_out);
    vacate(t, place_of(t, number)->reg);
    *place_of(t, number) = (Place){.reg = NOWHERE};
}

static Reg define_as(Translator *t, bool is_float, int32_t number) {
    undefine(t, number);
    occupy(t, number, take_register(t, is_float, number));
    return place_of(t, number)->reg;
}

Reg define(Translator *t, int32_t number) { return define_as(t, false, number); }
Reg define_float(Translator *t, int32_t number) { return define_as(t, true, number); }

void define_constant(Translator *t, int32_t number, Value constant, bool is_float) {
    undefine(t, number);
    *place_of(t, number) =
        (Place){.reg = NOWHERE, .is_constant = true, .is_float = is_float, .constant = constant};
}

void define_copy(Translator *t, int32_t number, int32_t original) {
    Place from = *place_of(t, original);
    if (from.is_constant) {
        define_constant(t, number, from.constant, from.is_float);
        return;
    }
    Reg r = use_as(t, from.is_float, original);
    if (set_has(t->step->live_out, original) && number != original) {
        move(t->a, define_as(t, from.is_float, number), r);
        return;
    }
    undefine(t, number);
    occupy(t, number, r);
}

static bool is_short_of(const Translator *t, bool is_float) {
    int free_count = 0;
    for (int i = 0; i < kind_size(is_float); i++)
        free_count += is_free(t, nth_of_kind(is_float, i));
    return free_count < MOST_AT_ONCE;
}

void begin_step(Translator *t) {
    forget_unless(t, t->step->live_in);
    if (!t->now.has_room && (is_short_of(t, false) || is_short_of(t, true))) make_room(t);
}
