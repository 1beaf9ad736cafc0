#include "ir/raises.h"

enum { LONGEST_SEARCH = 2000, MOST_FUNCTIONS = 64 };

typedef struct {
    const IrInstr *handler; // NULL if every effect counts
    const IrBlock *seen[MOST_FUNCTIONS];
    uint32_t seen_count, fuel;
} Search;

static bool block_may_raise(Search *s, const IrBlock *block);

static bool call_may_raise(Search *s, const IrInstr *call) {
    const IrBlock *function = call->args[0]->function;
    if (!function || call->arg_count > function->param_count + 1) return true;
    ARRAY_EACH (seen, s->seen, s->seen_count)
        if (seen == function) return false;
    if (s->seen_count == MOST_FUNCTIONS) return true;
    s->seen[s->seen_count++] = function;
    return block_may_raise(s, function);
}

static bool leaves_handler(const Search *s, const IrInstr *instr) {
    return s->handler && (instr->op == IR_CAPTURE || instr->op == IR_ABORT) &&
           instr->args[0] == s->handler->blocks[0]->params[0];
}

static bool instr_may_raise(Search *s, const IrInstr *instr) {
    if (s->fuel == 0) return true;
    s->fuel--;
    if (instr->op == IR_RAISE)
        return !s->handler || ir_clause_for(s->handler->signature, instr->effect) >= 0;
    if (instr->op == IR_CALL) return call_may_raise(s, instr);
    if (instr->op == IR_FUNCTIONS || leaves_handler(s, instr)) return false;
    ir_each_block (inner, instr)
        if (block_may_raise(s, inner)) return true;
    return false;
}

static bool block_may_raise(Search *s, const IrBlock *block) {
    ir_each_instr (instr, block)
        if (instr_may_raise(s, instr)) return true;
    return false;
}

bool ir_may_raise(const IrInstr *instr) {
    return instr_may_raise(&(Search){.fuel = LONGEST_SEARCH}, instr);
}

bool ir_may_be_searched_for(const IrInstr *handler) {
    return block_may_raise(&(Search){handler, .fuel = LONGEST_SEARCH}, handler->blocks[0]);
}
