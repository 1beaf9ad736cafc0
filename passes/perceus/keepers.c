#include "passes/perceus/keepers.h"

#include "ir/ownership.h"

typedef struct {
    const IrBlock *loop;
    uint32_t index;
    bool walks_down;
} Walk;

static void keep_field(IrInstr *instr, void *context) {
    (void)context;
    // Code that never runs may read a field of an immediate, which has no reference to hand over.
    bool has_no_object = instr->op == IR_FIELD && instr->args[0]->rep == REP_IMM;
    if (instr->op == IR_FIELD || ir_is_primitive(instr, PRIM_ARRAY_GET) ||
        ir_is_primitive(instr, PRIM_ARRAY_PEEK))
        instr->result->keeper = has_no_object ? NULL : instr->args[0];
    if (has_no_object || instr->op == IR_GET_GLOBAL || instr->op == IR_CLAUSE_VALUE)
        instr->result->is_borrowed = ir_is_counted(instr->result);
}

static void check_jump(IrInstr *jump, void *context) {
    Walk *walk = context;
    if (jump->op != IR_JUMP || jump->target != walk->loop) return;
    const IrValue *value = jump->args[walk->index];
    if (!ir_is_counted(value)) return;
    while (value && value != walk->loop->params[walk->index]) value = value->keeper;
    walk->walks_down &= value != NULL;
}

// An immediate keeps nothing alive, though the parameter that it enters may hold objects later.
static IrValue *lasting_keeper(const IrBlock *loop, IrValue *value) {
    for (; value && ir_is_counted(value); value = value->keeper)
        vec_each (variable, &loop->live)
            if (variable == value) return value;
    return NULL;
}

static void anchor_loop(IrInstr *instr, void *context) {
    (void)context;
    if (instr->op != IR_LOOP) return;
    IrBlock *loop = instr->blocks[0];
    ir_each_param (param, loop) {
        if (!ir_is_counted(param) || param->is_borrowed) continue;
        IrValue *keeper = lasting_keeper(loop, instr->args[param_index]);
        Walk walk = {loop, param_index, keeper != NULL};
        if (keeper) ir_walk(loop, check_jump, &walk);
        if (!walk.walks_down) continue;
        param->keeper = keeper;
        param->is_borrowed = true;
    }
}

void find_keepers(IrBlock *function, bool anchors_loops) {
    ir_walk(function, keep_field, NULL);
    if (anchors_loops) ir_walk(function, anchor_loop, NULL);
}
