#include "ir/balance.h"

#include "ir/ownership.h"

typedef struct {
    IrValues owned;      // one entry for each reference
    IrValues immediates; // subjects that an enclosing arm shows to be no objects
    bool is_reached;
} State;

typedef struct {
    const IrProgram *program;
    Arena arena;
    State **at_label; // by id
    const char *fault;
} Checker;

static void fail(Checker *c, const IrValue *value, const char *fault) {
    if (!c->fault) c->fault = arena_printf(c->program->lasting, "variable %u %s", value->id, fault);
}

static uint32_t occurrences(const IrValues *values, const IrValue *value) {
    uint32_t count = 0;
    vec_each (other, values) count += other == value;
    return count;
}

static bool is_tracked(const IrValue *value) {
    return value && (ir_is_counted(value) || value->rep == REP_CELL);
}

static void acquire(Checker *c, State *state, IrValue *value) {
    if (is_tracked(value)) vec_push(&c->arena, &state->owned, value);
}

static void give_up(Checker *c, State *state, const IrValue *value) {
    if (!is_tracked(value)) return;
    for (uint32_t i = state->owned.count; i-- > 0;) {
        if (state->owned.items[i] != value) continue;
        state->owned.items[i] = vec_last(&state->owned);
        state->owned.count--;
        return;
    }
    if (!occurrences(&state->immediates, value)) fail(c, value, "is consumed but not owned");
}

static bool is_alive(const State *state, const IrValue *value) {
    if (!is_tracked(value) || occurrences(&state->owned, value)) return true;
    if (occurrences(&state->immediates, value)) return true;
    if (value->keeper) return is_alive(state, value->keeper);
    return value->is_borrowed || (value->definition && ir_result_is_borrowed(value->definition));
}

// A reference to an immediate may be counted or not.
static void require_same(Checker *c, const State *state, const IrValues *expected) {
    const IrValues *sides[] = {&state->owned, expected};
    ARRAY_EACH (side, sides, COUNT_OF(sides)) {
        vec_each (value, side)
            if (occurrences(&state->owned, value) != occurrences(expected, value) &&
                !occurrences(&state->immediates, value))
                fail(c, value, "is leaked, or owned where it is not expected to be");
    }
}

static IrValues copy_of(Checker *c, const IrValues *values) {
    size_t bytes = values->count * sizeof(IrValue *);
    return (IrValues){arena_copy(&c->arena, values->items, bytes), values->count, values->count};
}

static State fork_state(Checker *c, const State *state) {
    return (State){copy_of(c, &state->owned), copy_of(c, &state->immediates), true};
}

static void keep_only(IrValues *values, const IrValues *allowed) {
    uint32_t kept = 0;
    vec_each (value, values)
        if (occurrences(allowed, value)) values->items[kept++] = value;
    values->count = kept;
}

static void arrive(Checker *c, const State *state, const IrBlock *label) {
    require_same(c, state, label->held);
    State *entry = c->at_label[label->id];
    if (entry->is_reached)
        keep_only(&entry->immediates, &state->immediates);
    else
        *entry = (State){copy_of(c, label->held), copy_of(c, &state->immediates), true};
}

static void check_block(Checker *c, const IrBlock *block, State state);

static void check_terminator(Checker *c, const IrInstr *instr, State *state) {
    switch (instr->op) {
    case IR_JUMP: arrive(c, state, instr->target); break;
    case IR_LOOP:
        c->at_label[instr->blocks[0]->id] = arena_new(&c->arena, State);
        arrive(c, state, instr->blocks[0]);
        check_block(c, instr->blocks[0], fork_state(c, c->at_label[instr->blocks[0]->id]));
        break;
    case IR_SWITCH:
        ir_each_block (arm, instr) {
            State inside = fork_state(c, state);
            if (arm->integer && is_tracked(instr->args[0]))
                vec_push(&c->arena, &inside.immediates, instr->args[0]);
            check_block(c, arm, inside);
        }
        break;
    case IR_UNREACHABLE: break;
    default: require_same(c, state, &(IrValues){0});
    }
}

static void check_instr(Checker *c, const IrInstr *instr, State *state) {
    ir_each_arg (arg, instr)
        if (!is_alive(state, arg)) fail(c, arg, "is used after it may have been freed");
    ir_each_arg (arg, instr)
        if (ir_consumes(instr, arg_index)) give_up(c, state, arg);
    if (ir_is_call(instr)) {
        require_same(c, state, &instr->flow->held);
        ir_each_arg (arg, instr)
            if (!ir_consumes(instr, arg_index) && !is_alive(state, arg))
                fail(c, arg, "is lent to a call, but nothing keeps it alive");
    }
    if (instr->op == IR_DUP) acquire(c, state, instr->args[0]);
    if (instr->op == IR_UNPACK)
        for (uint32_t i = 1; i < instr->arg_count; i++) acquire(c, state, instr->args[i]);
    if (instr->op == IR_JOIN) c->at_label[instr->blocks[0]->id] = arena_new(&c->arena, State);
    if (!ir_result_is_borrowed(instr))
        ir_each_result (result, instr) acquire(c, state, result);
    if (!instr->next) check_terminator(c, instr, state);
}

static void check_block(Checker *c, const IrBlock *block, State state) {
    IrBlocks labels = {0};
    ir_each_param (param, block)
        if (!param->is_borrowed) acquire(c, &state, param);
    ir_each_instr (instr, block) {
        check_instr(c, instr, &state);
        if (instr->op == IR_JOIN) vec_push(&c->arena, &labels, instr->blocks[0]);
    }
    while (labels.count) {
        const IrBlock *label = vec_pop(&labels);
        if (c->at_label[label->id]->is_reached) check_block(c, label, *c->at_label[label->id]);
    }
}

const char *ir_find_imbalance(const IrProgram *program) {
    Checker c = {.program = program};
    c.at_label = arena_array(&c.arena, State *, program->block_count);
    vec_each (function, &program->functions) check_block(&c, function, (State){0});
    arena_free(&c.arena);
    return c.fault;
}
