// emit.c: lays out the blocks of each function. A label's code follows the block that declares it,
// and of a switch's arms the likeliest comes first.
#include "passes/emit/emit.h"

#include "ir/liveness.h"
#include "passes/emit/branches.h"
#include "passes/emit/select.h"

_Static_assert((int)IR_MAX_ARITY == (int)LARGEST_APPLY, "every unknown call must have an encoding");
_Static_assert((int)IR_MAX_RESULTS == (int)MOST_RESULTS, "every return must have an encoding");

// How likely a block is to run, judged by where it leads.
typedef enum { HEAT_FAILS, HEAT_LEAVES, HEAT_CALLS, HEAT_LOOPS } Heat;

static Heat measure_heat(uint8_t *heats, const IrBlock *block) {
    Heat heat = HEAT_FAILS;
    ir_each_instr (instr, block) {
        ir_each_block (inner, instr) {
            Heat inside = measure_heat(heats, inner);
            if (instr->op != IR_JOIN)
                heat = MAX(heat, instr->op == IR_LOOP ? MIN(inside, HEAT_CALLS) : inside);
        }
        if (instr->op == IR_JUMP)
            heat = MAX(heat, instr->target->is_recursive ? HEAT_LOOPS : heats[instr->target->id]);
        else if (ir_is_call(instr))
            heat = MAX(heat, HEAT_CALLS);
        else if (instr->op == IR_RETURN || instr->op == IR_ABORT || instr->op == IR_RESUME)
            heat = MAX(heat, HEAT_LEAVES);
    }
    return heats[block->id] = heat;
}

static void emit_block(Writer *w, const IrBlock *block);

static void emit_labelled(Writer *w, const IrBlock *block) {
    bind_label(w, label_of(w, block));
    emit_block(w, block);
}

// An arm that would be a lone jump shares the label that it jumps to.
static bool only_jumps(const Writer *w, const IrBlock *arm) {
    if (arm->first->op != IR_JUMP) return false;
    ir_each_arg (arg, arm->first) {
        const IrValue *param = arm->first->target->params[arg_index];
        if (!ir_is_variable(arg) || w->registers.of[arg->id] != w->registers.of[param->id])
            return false;
    }
    return true;
}

static void emit_switch(Writer *w, const IrInstr *choice, const IrInstr *test) {
    const IrBlock *first = NULL;
    ir_each_block (arm, choice) {
        w->labels[arm->id] = only_jumps(w, arm) ? label_of(w, arm->first->target) : new_label(w);
        if (!only_jumps(w, arm) && (!first || w->heats[arm->id] >= w->heats[first->id]))
            first = arm;
    }
    emit_dispatch(w, choice, test, first);
    if (first) emit_labelled(w, first);
    ir_each_block (arm, choice)
        if (arm != first && !only_jumps(w, arm)) emit_labelled(w, arm);
}

static void declare_label(Writer *w, IrBlock *label, IrValue *const *args) {
    w->labels[label->id] = new_label(w);
    registers_assign_params(&w->registers, label, args);
}

static bool is_useless(const IrInstr *instr) {
    const IrValues *dying = &instr->flow->dying;
    return instr->op == IR_FIELD && dying->count == 1 && dying->items[0] == instr->result;
}

// Returns whether the block goes on.
static bool emit_step(Writer *w, const IrInstr *instr) {
    if (is_fused_test(instr)) {
        emit_switch(w, instr->next, instr);
        return false;
    }
    switch (instr->op) {
    case IR_SWITCH: emit_switch(w, instr, NULL); return false;
    case IR_JOIN: declare_label(w, instr->blocks[0], NULL); return true;
    case IR_LOOP:
        declare_label(w, instr->blocks[0], instr->args);
        pass_to_label(w, instr->blocks[0], instr->args);
        emit_labelled(w, instr->blocks[0]);
        return false;
    case IR_JUMP:
        pass_to_label(w, instr->target, instr->args);
        write_jump(w, label_of(w, instr->target));
        return false;
    default: return is_useless(instr) || emit_instr(w, instr);
    }
}

static void emit_block(Writer *w, const IrBlock *block) {
    IrBlocks labels = {0};
    registers_enter(&w->registers, block);
    for (const IrInstr *instr = block->first; emit_step(w, instr); instr = instr->next)
        if (instr->op == IR_JOIN) vec_push(&w->tables.scratch, &labels, instr->blocks[0]);
    while (labels.count) emit_labelled(w, vec_pop(&labels));
}

// An immediate that a rebuild leaves in its cell need not be loaded at all.
static void forget_kept_immediates(IrInstr *instr, void *context) {
    (void)context;
    if (instr->op != IR_REBUILD) return;
    for (uint32_t i = 1; i < instr->arg_count; i++)
        if (instr->args[i] && ir_keeps_field(instr, i - 1) && instr->args[i]->rep == REP_IMM)
            instr->args[i] = NULL;
}

static void emit_function(Writer *w, Liveness *liveness, IrBlock *block) {
    ir_walk(block, forget_kept_immediates, NULL);
    ir_find_liveness(liveness, block);
    measure_heat(w->heats, block);
    registers_begin(&w->registers, block);
    w->code.count = 0;
    w->allocations = (Words){0};
    emit_block(w, block);

    Function *function = &w->tables.module.functions.items[function_index(&w->tables, block)];
    function->register_count = w->registers.count;
    function->allocations = w->allocations;
    function->code =
        (Words){arena_copy(w->tables.arena, w->code.items, w->code.count * sizeof(int32_t)),
                w->code.count, w->code.count};
}

Module emit_module(IrProgram *program, const SourceMap *sources) {
    Writer w = {0};
    Liveness liveness = {.program = program};
    tables_init(&w.tables, program, sources);
    w.labels = arena_array(&w.tables.scratch, Label *, program->block_count);
    w.heats = arena_array(&w.tables.scratch, uint8_t, program->block_count);
    registers_init(&w.registers, &w.tables.scratch, program->value_count);
    vec_each (function, &program->functions) emit_function(&w, &liveness, function);
    arena_free(&w.tables.scratch);
    return w.tables.module;
}
