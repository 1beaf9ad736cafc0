// Each block is walked backwards, so every use is met before its definition, and only uses from
// code that stays are counted.
#include "ir/census.h"

typedef struct {
    Arena arena;
    IrInstrs pending;
    uint32_t *control_uses; // by instance: the uses that need none of its clauses
    uint32_t *outside_uses; // by function: of its name, from outside its group
    bool *is_being_counted; // by function: a call of it that is met now is recursive
} Census;

static void reset(IrValue *variable) { variable->uses = variable->calls = 0; }

static void reset_params(IrBlock *block) {
    block->jumps = 0;
    ir_each_param (param, block) {
        reset(param);
        param->is_invariant = block->kind == BLOCK_FUNCTION || block->is_recursive;
        param->gets_known_data = false;
    }
}

static bool is_same_exit(const IrInstr *a, const IrInstr *b) {
    if (a->op != b->op || (a->op != IR_RETURN && a->op != IR_JUMP)) return false;
    if (a->op == IR_JUMP && a->target != b->target) return false;
    ir_each_arg (arg, a)
        if (!ir_same_value(arg, b->args[arg_index])) return false;
    return true;
}

static void merge_arms(IrInstr *choice) {
    ir_each_block (arm, choice)
        if (!is_same_exit(arm->first, choice->blocks[0]->first)) return;
    if (choice->block_count) *choice = *choice->blocks[0]->first;
}

static void count_call(const Census *c, IrInstr *call) {
    IrValue *callee = call->args[0];
    const IrBlock *function = callee->function;
    if (!ir_is_variable(callee) || ir_is_partial_call(call)) return;
    callee->calls++;
    if (!function || !c->is_being_counted[function->id]) return;
    ir_each_param (param, function)
        if (call->args[1 + param_index] != param) param->is_invariant = false;
}

static void count_jump(IrInstr *jump) {
    jump->target->jumps++;
    ir_each_arg (arg, jump) {
        IrValue *param = jump->target->params[arg_index];
        if (arg != param) param->is_invariant = false;
        if (!jump->target->is_recursive &&
            (arg->kind == IR_INTEGER || ir_made_by(arg, IR_CONSTRUCT)))
            param->gets_known_data = true;
    }
}

static void count_args(Census *c, IrInstr *instr) {
    ir_each_arg (arg, instr)
        if (arg && ir_is_variable(arg)) arg->uses++;
    switch (instr->op) {
    case IR_CALL: count_call(c, instr); break;
    case IR_JUMP: count_jump(instr); break;
    case IR_GET_STATE:
    case IR_SET_STATE:
    case IR_CAPTURE:
    case IR_ABORT:
        if (ir_is_variable(instr->args[0])) c->control_uses[instr->args[0]->id]++;
        break;
    default: break;
    }
}

static uint32_t count_block(Census *c, IrBlock *block);

static uint32_t count_function(Census *c, IrBlock *function) {
    c->is_being_counted[function->id] = true;
    function->size = count_block(c, function);
    c->is_being_counted[function->id] = false;
    return function->size;
}

// Counts the functions that are used, which may put others of the group to use.
static uint32_t count_group(Census *c, IrInstr *group) {
    uint32_t size = 0, kept = 0;
    ir_each_block (function, group) {
        function->size = 0;
        c->outside_uses[function->id] = function->self->uses;
    }
    for (bool found = true; found;) {
        found = false;
        ir_each_block (function, group) {
            if (function->size || !function->self->uses) continue;
            size += count_function(c, function);
            found = true;
        }
    }
    ir_each_block (function, group) {
        function->is_recursive = function->self->uses > c->outside_uses[function->id];
        if (function->size) group->blocks[kept++] = function;
    }
    group->block_count = kept;
    return size;
}

static uint32_t count_blocks(Census *c, IrInstr *instr) {
    if (instr->op == IR_FUNCTIONS) return count_group(c, instr);
    uint32_t size = 0;
    ir_each_block (block, instr) {
        size += block->kind == BLOCK_FUNCTION ? count_function(c, block) : count_block(c, block);
        // A searching handler is found without its instance.
        bool is_body =
            instr->op == IR_INSTALL && block_index == INSTALL_BODY && !instr->signature->effects;
        if (is_body && block->params[0]->uses == c->control_uses[block->params[0]->id])
            instr->block_count = INSTALL_CLAUSES;
    }
    return size;
}

static bool is_dead(const IrInstr *instr) {
    switch (instr->op) {
    case IR_NOTHING: return true;
    case IR_JOIN: return instr->blocks[0]->jumps == 0;
    case IR_FUNCTIONS:
        ir_each_block (function, instr)
            if (function->self->uses) return false;
        return true;
    default: return instr->result && instr->result->uses == 0 && ir_is_pure(instr);
    }
}

static uint32_t count_block(Census *c, IrBlock *block) {
    uint32_t start = c->pending.count, size = 0;
    ir_each_instr (instr, block) {
        if (instr->op == IR_SWITCH) merge_arms(instr);
        ir_each_result (result, instr) reset(result);
        ir_each_block (inner, instr) {
            reset_params(inner);
            if (instr->op == IR_FUNCTIONS) reset(inner->self);
        }
        vec_push(&c->arena, &c->pending, instr);
    }
    block->first = NULL;
    while (c->pending.count > start) {
        IrInstr *instr = vec_pop(&c->pending);
        if (is_dead(instr)) continue;
        count_args(c, instr);
        size += 1 + count_blocks(c, instr);
        instr->next = block->first;
        block->first = instr;
    }
    return size;
}

uint32_t ir_census(IrProgram *program) {
    Census c = {0};
    c.control_uses = arena_array(&c.arena, uint32_t, program->value_count);
    c.outside_uses = arena_array(&c.arena, uint32_t, program->block_count);
    c.is_being_counted = arena_array(&c.arena, bool, program->block_count);
    program->has_census = true;
    uint32_t size = program->stage < STAGE_CLOSED ? count_function(&c, program->main) : 0;
    vec_each (function, &program->functions) {
        reset_params(function);
        size += count_function(&c, function);
    }
    arena_free(&c.arena);
    return size;
}
