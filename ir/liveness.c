// With blocks nested by dominance, what is live is what is free, where a jump mentions whatever
// is live at its label. Only a loop's label is needed before it is known, hence the iteration.
#include "ir/liveness.h"

static bool is_live(const Liveness *l, const IrValue *variable) {
    return l->stamps.items[variable->id] == l->stamp;
}

// Returns whether the value was not live yet.
static bool add(Liveness *l, IrValue *value) {
    if (!value || !ir_is_variable(value) || is_live(l, value)) return false;
    l->stamps.items[value->id] = l->stamp;
    vec_push(&l->program->arena, &l->set, value);
    return true;
}

// Returns whether the variable was live.
static bool take_out(Liveness *l, const IrValue *variable) {
    bool was_live = is_live(l, variable);
    l->stamps.items[variable->id] = 0;
    return was_live;
}

static void step_back(Liveness *l, IrInstr *instr) {
    Arena *arena = &l->program->arena;
    if (!instr->flow) instr->flow = arena_new(arena, IrFlow);
    IrValues *dying = &instr->flow->dying;
    dying->count = 0;
    ir_each_result (result, instr)
        if (!take_out(l, result)) vec_push(arena, dying, result);
    if (instr->op == IR_JUMP)
        vec_each (variable, &instr->target->live) add(l, variable);
    if (instr->op != IR_JOIN) {
        ir_each_block (block, instr)
            vec_each (variable, &block->live) add(l, variable);
    }
    ir_each_arg (arg, instr)
        if (add(l, arg)) vec_push(arena, dying, arg);
}

static void analyse(Liveness *l, IrBlock *block) {
    Arena *arena = &l->program->arena;
    uint32_t start = l->pending.count;
    ir_each_instr (instr, block) {
        ir_each_block (inner, instr) analyse(l, inner);
        vec_push(arena, &l->pending, instr);
    }
    l->stamp++;
    l->set.count = 0;
    while (l->pending.count > start) step_back(l, vec_pop(&l->pending));
    ir_each_param (param, block) param->is_needed = take_out(l, param);

    uint32_t old_count = block->live.count;
    block->live.count = 0;
    vec_each (variable, &l->set)
        if (is_live(l, variable)) vec_push(arena, &block->live, variable);
    bool is_loop = block->kind == BLOCK_LABEL && block->is_recursive;
    l->has_changed |= is_loop && block->live.count != old_count;
}

static void forget(IrInstr *instr, void *context) {
    (void)context;
    ir_each_block (block, instr) block->live.count = 0;
}

void ir_find_liveness(Liveness *l, IrBlock *function) {
    vec_reserve(&l->program->arena, &l->stamps, l->program->value_count);
    ir_walk(function, forget, NULL);
    do {
        l->has_changed = false;
        analyse(l, function);
    } while (l->has_changed);
}
