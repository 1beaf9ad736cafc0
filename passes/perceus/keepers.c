#include "passes/perceus/keepers.h"

#include "ir/ownership.h"

static void survey(IrInstr *instr, void *context) {
    const Keepers *k = context;
    if (instr->op == IR_JUMP) vec_push(k->arena, &k->jumps[instr->target->id], instr);
    // Code that never runs may read a field of an immediate, which has no reference to hand over.
    bool has_no_object = instr->op == IR_FIELD && instr->args[0]->rep == REP_IMM;
    if (instr->op == IR_FIELD || ir_is_primitive(instr, PRIM_ARRAY_GET) ||
        ir_is_primitive(instr, PRIM_ARRAY_PEEK))
        instr->result->keeper = has_no_object ? NULL : instr->args[0];
    if (has_no_object || instr->op == IR_GET_GLOBAL || instr->op == IR_CLAUSE_VALUE)
        instr->result->is_borrowed = ir_is_counted(instr->result);
}

static bool is_kept_by(const IrValue *value, const IrValue *keeper) {
    if (!ir_is_counted(value)) return true;
    while (value && value != keeper) value = value->keeper;
    return value != NULL;
}

static bool are_all_kept_by(const IrInstrs *jumps, uint32_t index, const IrValue *keeper) {
    vec_each (jump, jumps)
        if (!is_kept_by(jump->args[index], keeper)) return false;
    return true;
}

// An immediate keeps nothing alive, though the parameter that it enters may hold objects later.
static IrValue *lasting_keeper(const IrBlock *label, IrValue *value) {
    for (; value && ir_is_counted(value); value = value->keeper)
        vec_each (variable, &label->live)
            if (variable == value) return value;
    return NULL;
}

static void anchor(IrValue *param, IrValue *keeper) {
    param->keeper = keeper;
    param->is_borrowed = true;
}

static void anchor_loop(IrInstr *instr, void *context) {
    const Keepers *k = context;
    if (instr->op != IR_LOOP) return;
    IrBlock *loop = instr->blocks[0];
    ir_each_param (param, loop) {
        if (!ir_is_counted(param) || param->is_borrowed) continue;
        IrValue *keeper = lasting_keeper(loop, instr->args[param_index]);
        if (keeper && are_all_kept_by(&k->jumps[loop->id], param_index, param))
            anchor(param, keeper);
    }
}

static void anchor_join(const Keepers *k, const IrBlock *label) {
    const IrInstrs *jumps = &k->jumps[label->id];
    ir_each_param (param, label) {
        if (!ir_is_counted(param) || param->is_borrowed) continue;
        IrValue *keeper = NULL;
        for (uint32_t i = 0; !keeper && i < jumps->count; i++)
            keeper = lasting_keeper(label, jumps->items[i]->args[param_index]);
        if (keeper && are_all_kept_by(jumps, param_index, keeper)) anchor(param, keeper);
    }
}

// In the order in which they run, so that one label's parameter can be passed on to the next.
static void anchor_joins(const Keepers *k, const IrBlock *block) {
    IrBlocks labels = {0};
    ir_each_instr (instr, block) {
        if (instr->op == IR_JOIN)
            vec_push(k->arena, &labels, instr->blocks[0]);
        else
            ir_each_block (inner, instr) anchor_joins(k, inner);
    }
    while (labels.count) {
        const IrBlock *label = vec_pop(&labels);
        anchor_join(k, label);
        anchor_joins(k, label);
    }
}

void find_keepers(Keepers *k, IrBlock *function) {
    ir_walk(function, survey, k);
    if (!k->anchors_labels) return;
    ir_walk(function, anchor_loop, k);
    anchor_joins(k, function);
}
