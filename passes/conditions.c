// conditions.c: branch on the operands of `and`, `or` and `not`, instead of on their result.
//
//     c = and(a, b)                        join no(): N
//     switch c: True => Y; False => N  =>  switch a: False => jump no
//                                                    True => switch b: False => jump no; True => Y
//
// Both operands have been evaluated already, so nothing observable is skipped. Sinking then moves
// each pure test to its own branch. Needs: a census.
#include "ir/rewrite.h"
#include "passes/pass.h"

// Each operand is one more branch for the tests after it to sink through.
enum { MOST_CONNECTIVES = 64 };

typedef struct {
    IrProgram *program;
    bool has_changed;
} Splitter;

// The `and`, `or` or `not` that is computed only to give this value, or NULL.
static const IrInstr *connective_of(const IrValue *value) {
    const IrInstr *maker = ir_made_by(value, IR_PRIMITIVE);
    if (!maker || value->uses != 1) return NULL;
    Primitive primitive = maker->primitive;
    bool connects =
        primitive == PRIM_BOOL_AND || primitive == PRIM_BOOL_OR || primitive == PRIM_BOOL_NOT;
    return connects ? maker : NULL;
}

static bool is_short(const IrValue *condition, uint32_t *fuel) {
    const IrInstr *connective = connective_of(condition);
    if (!connective) return true;
    if (*fuel == 0) return false;
    --*fuel;
    ir_each_arg (operand, connective)
        if (!is_short(operand, fuel)) return false;
    return true;
}

static IrBlock *arm_for(const IrInstr *choice, bool truth) {
    return choice->blocks[(choice->blocks[0]->integer->integer != 0) != truth];
}

// Ends the builder's block with a test that jumps to `label` if `value` is `truth`.
// Returns the test, and leaves the builder in its other arm.
static IrInstr *leave_if(IrBuilder *b, IrValue *value, bool truth, IrBlock *label) {
    IrInstr *choice = ir_switch(b, value, 2);
    ir_begin(b, ir_integer_arm(b, choice, truth, truth));
    ir_jump(b, label, NULL, 0);
    ir_begin(b, ir_integer_arm(b, choice, !truth, !truth));
    return choice;
}

static void split(IrInstr *choice, void *context) {
    Splitter *s = context;
    if (choice->op != IR_SWITCH || choice->block_count != 2 || !choice->blocks[0]->integer) return;
    const IrInstr *maker = connective_of(choice->args[0]);
    if (!maker || !is_short(maker->result, &(uint32_t){MOST_CONNECTIVES})) return;
    if (maker->primitive == PRIM_BOOL_NOT) {
        IrInstr *on_true = arm_for(choice, true)->first;
        arm_for(choice, true)->first = arm_for(choice, false)->first;
        arm_for(choice, false)->first = on_true;
        choice->args[0] = maker->args[0];
        s->has_changed = true;
        split(choice, s);
    } else {
        bool decisive = maker->primitive == PRIM_BOOL_OR; // one such operand settles it
        IrInstr *settled = arm_for(choice, decisive)->first,
                *rest = arm_for(choice, !decisive)->first;
        IrBuilder b = ir_overwrite(s->program, choice);
        IrBlock *label = ir_join(&b, 0);
        label->first = settled;
        IrInstr *outer = leave_if(&b, maker->args[0], decisive, label);
        IrInstr *inner = leave_if(&b, maker->args[1], decisive, label);
        *b.place = rest;
        s->has_changed = true;
        split(inner, s);
        split(outer, s);
    }
}

PassResult split_conditions(PassContext *context) {
    Splitter splitter = {.program = context->program};
    ir_walk(context->program->main, split, &splitter);
    return pass_progress(splitter.has_changed);
}
