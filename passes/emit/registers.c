#include "passes/emit/registers.h"

#include <string.h>

void registers_init(Registers *r, Arena *arena, uint32_t variable_count) {
    *r = (Registers){.arena = arena};
    r->of = arena_array(arena, int32_t, variable_count);
    r->partner = arena_array(arena, const IrValue *, variable_count);
    for (uint32_t i = 0; i < variable_count; i++) r->of[i] = NO_REGISTER;
}

static bool is_free(const Registers *r, int32_t number) {
    return number != NO_REGISTER && ((uint32_t)number / 64 >= r->taken.count ||
                                     !(r->taken.items[number / 64] >> number % 64 & 1));
}

void registers_take(Registers *r, int32_t number) {
    while ((uint32_t)number / 64 >= r->taken.count) vec_push(r->arena, &r->taken, 0);
    r->taken.items[number / 64] |= (uint64_t)1 << number % 64;
    r->count = MAX(r->count, number + 1);
}

void registers_release(Registers *r, int32_t number) {
    if (number != NO_REGISTER && !is_free(r, number))
        r->taken.items[number / 64] &= ~((uint64_t)1 << number % 64);
}

int32_t registers_take_any(Registers *r) {
    uint32_t word = 0;
    while (word < r->taken.count && r->taken.items[word] == UINT64_MAX) word++;
    int32_t number = 64 * (int32_t)word;
    if (word < r->taken.count) number += __builtin_ctzll(~r->taken.items[word]);
    registers_take(r, number);
    return number;
}

static int32_t assign(Registers *r, const IrValue *variable, const IrValue *partner) {
    int32_t wanted = partner && ir_is_variable(partner) ? r->of[partner->id] : NO_REGISTER;
    if (!is_free(r, wanted)) return r->of[variable->id] = registers_take_any(r);
    registers_take(r, wanted);
    return r->of[variable->id] = wanted;
}

int32_t registers_define(Registers *r, const IrValue *variable) {
    return assign(r, variable, r->partner[variable->id]);
}

static void find_partners(IrInstr *instr, void *context) {
    Registers *r = context;
    if (instr->op != IR_JUMP) return;
    ir_each_arg (arg, instr) {
        if (!ir_is_variable(arg)) continue;
        const IrValue *param = instr->target->params[arg_index];
        r->partner[arg->id] = param;
        if (!r->partner[param->id]) r->partner[param->id] = arg;
    }
}

void registers_begin(Registers *r, IrBlock *function) {
    r->count = (int32_t)function->param_count + 1;
    ir_each_param (param, function) r->of[param->id] = (int32_t)param_index;
    ir_walk(function, find_partners, r);
}

static void take_live(Registers *r, const IrBlock *block) {
    r->taken.count = 0;
    vec_each (variable, &block->live) registers_take(r, r->of[variable->id]);
}

void registers_enter(Registers *r, const IrBlock *block) {
    take_live(r, block);
    ir_each_param (param, block)
        if (param->is_needed) registers_take(r, r->of[param->id]);
}

void registers_assign_params(Registers *r, const IrBlock *label, IrValue *const *args) {
    uint32_t count = r->taken.count;
    const uint64_t *saved = arena_copy(r->arena, r->taken.items, count * sizeof(uint64_t));
    take_live(r, label);
    // Those that can have the register they want go first, so that no other takes it.
    for (int pass = 0; pass < 2; pass++) {
        ir_each_param (param, label) {
            const IrValue *partner = args ? args[param_index] : r->partner[param->id];
            bool can_have = partner && ir_is_variable(partner) && is_free(r, r->of[partner->id]);
            if (r->of[param->id] == NO_REGISTER && (can_have || pass == 1))
                assign(r, param, partner);
        }
    }
    r->taken.count = 0;
    ARRAY_EACH (word, saved, count) vec_push(r->arena, &r->taken, word);
}
