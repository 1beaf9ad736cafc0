#include "passes/simplify/joins.h"

Join *join_open(Simplifier *s) {
    Join *join = arena_new(&s->scratch, Join);
    join->place = s->b.place;
    join->facts = facts_enter(s);
    join->region = s->region;
    join->loop_depth = s->loop_depth;
    join->first_inner_variable = s->b.program->value_count;
    return join;
}

void join_jump(Simplifier *s, Join *join, IrValue *const *args, uint32_t count) {
    IrInstr *jump = ir_emit(&s->b, IR_JUMP, args, count);
    s->size++;
    if (join->is_loop) {
        jump->target = join->label;
        jump->arg_count = 0;
        for (uint32_t i = 0; i < count; i++)
            if (join->is_passed[i]) jump->args[jump->arg_count++] = args[i];
    }
    vec_push(&s->scratch, &join->jumps, jump);
    join->jump_region = s->region;
    join->jump_loop_depth = s->loop_depth;
}

// The value that every jump passes at `index`, if it is in scope at the label.
static IrValue *common_argument(const Join *join, uint32_t index) {
    IrValue *first = join->jumps.items[0]->args[index];
    if (ir_is_variable(first) && first->id >= join->first_inner_variable) return NULL;
    vec_each (jump, &join->jumps)
        if (!ir_same_value(jump->args[index], first)) return NULL;
    return first;
}

static void declare_label(Simplifier *s, Join *join, IrValue *const *params, uint32_t count) {
    ir_move(&s->b, join->place);
    IrBlock *label = ir_join(&s->b, 0);
    label->params = arena_array(&s->b.program->arena, IrValue *, count);
    ARRAY_EACH (param, params, count) {
        IrValue *common = common_argument(join, param_index);
        if (common) replace_with(s, param, common);
        if (common || (s->has_census && param->uses == 0)) {
            s->has_changed = true;
            continue;
        }
        vec_each (jump, &join->jumps) jump->args[label->param_count] = jump->args[param_index];
        label->params[label->param_count++] = rename_variable(s, param);
    }
    vec_each (jump, &join->jumps) {
        jump->target = label;
        jump->arg_count = label->param_count;
    }
    ir_begin(&s->b, label);
}

bool join_close(Simplifier *s, Join *join, IrValue *const *params, uint32_t count) {
    // What follows a loop stays outside it, even when the loop has one exit.
    bool is_needed = join->jumps.count != 1 || join->jump_loop_depth != join->loop_depth;
    if (is_needed || join->jump_region != join->region) {
        facts_leave(s, &join->facts);
        forget_recent(s);
    }
    if (join->jumps.count == 0) return false;
    if (is_needed) {
        declare_label(s, join, params, count);
        return true;
    }
    IrInstr *jump = join->jumps.items[0];
    ARRAY_EACH (param, params, count) replace_with(s, param, jump->args[param_index]);
    ir_remove(jump);
    ir_move(&s->b, &jump->next);
    s->size--;
    return true;
}

IrValue *join_close_with_result(Simplifier *s, Join *join) {
    IrValue *result = ir_variable(s->b.program, NULL, REP_ANY);
    result->uses = 1;
    return join_close(s, join, &result, 1) ? ir_replaced(&s->renaming, result) : NULL;
}

bool is_forwarding(const IrBlock *label) {
    IrOp op = label->first->op;
    return !label->is_recursive && (op == IR_RETURN || op == IR_JUMP || op == IR_UNREACHABLE);
}

enum { LARGEST_DISPATCH = 64 }; // instructions that are searched for the uses of a parameter

static const IrInstr *leading_test(const IrBlock *label) {
    if (label->is_recursive || label->first->op != IR_SWITCH) return NULL;
    ir_each_param (param, label)
        if (param == label->first->args[0]) return label->first;
    return NULL;
}

const IrInstr *dispatch_of(const IrBlock *label) {
    const IrInstr *choice = leading_test(label);
    if (!choice) return NULL;
    ir_each_block (arm, choice)
        if (!is_forwarding(arm)) return NULL;
    return choice;
}

// Takes the uses of `value` from `*missing`, as far as the fuel goes.
static void count_uses(const IrInstr *instr, const IrValue *value, int64_t *missing, int *fuel) {
    for (; instr && --*fuel > 0; instr = instr->next) {
        ir_each_arg (arg, instr) *missing -= arg == value;
        ir_each_block (block, instr) count_uses(block->first, value, missing, fuel);
    }
}

// If the label is a join and then a test of a parameter that some jump knows, and the join's own
// label needs no parameter, unlinks that join and returns it. It may be declared further out.
static IrInstr *detach_leading_join(IrBlock *label) {
    IrInstr *inner = label->first;
    if (inner->op != IR_JOIN || inner->next->op != IR_SWITCH) return NULL;
    bool tests_known_data = false;
    ir_each_param (param, label) {
        int64_t missing = param->uses;
        count_uses(inner->next, param, &missing, &(int){LARGEST_DISPATCH});
        if (missing != 0) return NULL;
        tests_known_data |= param == inner->next->args[0] && param->gets_known_data;
    }
    if (!tests_known_data) return NULL;
    label->first = inner->next;
    return inner;
}

// The new labels share their parameters with the old one. That is no valid IR, but this is input,
// where a parameter is only a key for the renaming.
void split_dispatch(Simplifier *s, IrInstr *join) {
    IrBlock *label = join->blocks[0];
    if (!s->has_census) return;
    IrInstr *inner = detach_leading_join(label);
    const IrInstr *choice = leading_test(label);
    if (!choice || !choice->args[0]->gets_known_data) return;
    IrInstr *first = arena_copy(&s->b.program->arena, join, sizeof *join);
    ir_each_block (arm, choice) {
        if (is_forwarding(arm)) continue;
        IrBuilder b = ir_builder_for(s->b.program, &first, arm->first);
        IrBlock *own = ir_join(&b, 0);
        own->params = label->params;
        own->param_count = label->param_count;
        own->first = arm->first;
        ir_begin(&b, arm);
        ir_jump(&b, own, label->params, label->param_count);
    }
    if (inner) inner->next = first;
    *join = *(inner ? inner : first);
}
