#include "passes/recursion/effects.h"

enum { MOST_FUNCTIONS = 16, MOST_INSTRUCTIONS = 500 };

typedef struct {
    const IrBlock *found[MOST_FUNCTIONS]; // the first is the one that was asked about
    uint32_t found_count, current, fuel;
} Search;

static Effects follow(Search *s, const IrBlock *callee) {
    ARRAY_EACH (function, s->found, s->found_count)
        if (function == callee) return function_index == 0 && s->current > 0 ? MAY_REENTER : 0;
    if (s->found_count == MOST_FUNCTIONS) return MAY_DO_ANYTHING;
    s->found[s->found_count++] = callee;
    return 0;
}

static Effects effects_of_instr(Search *s, const IrInstr *instr) {
    if (ir_is_movable(instr)) return 0;
    switch (instr->op) {
    case IR_JOIN:
    case IR_LOOP:
    case IR_JUMP:
    case IR_SWITCH:
    case IR_RETURN:
    case IR_UNREACHABLE:
    case IR_ABORT: return 0; // its block runs only when the call has gone
    case IR_GET_STATE:
    case IR_SET_STATE: return MAY_ACT;
    case IR_CALL: return exact_callee(instr) ? follow(s, exact_callee(instr)) : MAY_DO_ANYTHING;
    case IR_PRIMITIVE:
        if (instr->primitive == PRIM_PARK) return MAY_DO_ANYTHING;
        return primitive_info[instr->primitive].effect == EFFECT_IO ? MAY_FAIL | MAY_ACT : MAY_FAIL;
    default: return MAY_DO_ANYTHING;
    }
}

static Effects effects_of_block(Search *s, const IrBlock *block) {
    Effects effects = 0;
    ir_each_instr (instr, block) {
        if (s->fuel == 0 || effects == MAY_DO_ANYTHING) return MAY_DO_ANYTHING;
        s->fuel--;
        effects |= effects_of_instr(s, instr);
        ir_each_block (inner, instr)
            if (inner->kind != BLOCK_FUNCTION) effects |= effects_of_block(s, inner);
    }
    return effects;
}

Effects effects_of(const IrBlock *function) {
    Search s = {.found = {function}, .found_count = 1, .fuel = MOST_INSTRUCTIONS};
    Effects effects = 0;
    for (; s.current < s.found_count && effects != MAY_DO_ANYTHING; s.current++)
        effects |= effects_of_block(&s, s.found[s.current]);
    return effects;
}
