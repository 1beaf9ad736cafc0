#include "passes/recursion/progress.h"

#include "passes/recursion/effects.h"

enum { DEEPEST_PART = 8, LARGEST_OVERLAPPING = 48 };

static bool is_part(const IrValue *whole, const IrValue *value) {
    for (int depth = 0; depth < DEEPEST_PART && ir_made_by(value, IR_FIELD); depth++) {
        value = value->definition->args[0];
        if (value == whole) return true;
    }
    return false;
}

Progress progress_between(const IrValue *from, const IrValue *to) {
    if (to == from) return PROGRESS_NONE;
    if (is_part(from, to)) return PROGRESS_PART;
    const IrInstr *step = ir_made_by(to, IR_PRIMITIVE);
    if (!step || step->arg_count != 2 || step->args[0] != from || step->args[1]->kind != IR_INTEGER)
        return PROGRESS_UNKNOWN;
    int64_t constant = step->args[1]->integer;
    switch (step->primitive) {
    case PRIM_ADD: return constant < 0 ? PROGRESS_DOWN : constant ? PROGRESS_UP : PROGRESS_NONE;
    case PRIM_DIV: return constant >= 2 ? PROGRESS_DOWN : PROGRESS_UNKNOWN;
    case PRIM_LSR:
    case PRIM_ASR: return constant >= 1 && constant <= 62 ? PROGRESS_DOWN : PROGRESS_UNKNOWN;
    default: return PROGRESS_UNKNOWN;
    }
}

Comparison comparison_in(const Branch *branch, const IrValue *integer) {
    static const unsigned orders_if_true[PRIM_LE + 1] = {
        [PRIM_EQ] = MAY_BE_EQUAL, [PRIM_NE] = MAY_BE_BELOW | MAY_BE_ABOVE,
        [PRIM_LT] = MAY_BE_BELOW, [PRIM_GE] = MAY_BE_EQUAL | MAY_BE_ABOVE,
        [PRIM_GT] = MAY_BE_ABOVE, [PRIM_LE] = MAY_BE_BELOW | MAY_BE_EQUAL,
    };
    const IrValue *subject = branch->choice->args[0];
    if (subject == integer && ir_is_default_arm(branch->arm))
        return (Comparison){branch->choice->blocks[0]->integer, orders_if_true[PRIM_NE]};
    const IrInstr *test = ir_made_by(subject, IR_PRIMITIVE);
    if (!test || !ir_compares_integers(test) || !branch->arm->integer) return (Comparison){0};
    unsigned orders = orders_if_true[test->primitive];
    if (!branch->arm->integer->integer) orders ^= MAY_BE_BELOW | MAY_BE_EQUAL | MAY_BE_ABOVE;
    if (test->args[0] == integer) return (Comparison){test->args[1], orders};
    if (test->args[1] != integer) return (Comparison){0};
    unsigned mirrored = (orders & MAY_BE_EQUAL) | (orders & MAY_BE_BELOW ? MAY_BE_ABOVE : 0) |
                        (orders & MAY_BE_ABOVE ? MAY_BE_BELOW : 0);
    return (Comparison){test->args[0], mirrored};
}

static bool only_adds_constants(const IrBlock *function, const IrInstr *call) {
    ir_each_param (param, function) {
        const IrValue *arg = call->args[1 + param_index];
        const IrInstr *sum = ir_made_by_primitive(arg, PRIM_ADD);
        if (sum && sum->args[1]->kind == IR_INTEGER) arg = sum->args[0];
        if (arg != param) return false;
    }
    return true;
}

static bool has_second_call(const IrBlock *function, const IrBlock *block, bool has_first) {
    ir_each_instr (instr, block) {
        if (exact_callee(instr) == function && instr->result->rep == REP_IMM &&
            only_adds_constants(function, instr)) {
            if (has_first) return true;
            has_first = true;
        }
        ir_each_block (inner, instr)
            if (inner->kind != BLOCK_FUNCTION && has_second_call(function, inner, has_first))
                return true;
    }
    return false;
}

bool has_overlapping_calls(const IrBlock *function) {
    return function->size <= LARGEST_OVERLAPPING && has_second_call(function, function, false) &&
           !(effects_of(function) & MAY_ACT);
}
