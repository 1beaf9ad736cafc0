#include "ir/tail_calls.h"

static bool only_returns(const IrBlock *label) {
    return label->param_count == 1 && label->first->op == IR_RETURN &&
           label->first->args[0] == label->params[0];
}

// A label is visited before the jumps to it, so chains of labels collapse in one walk.
static void find_in(IrBlock *block) {
    for (IrInstr **place = &block->first, *instr; (instr = *place);) {
        ir_each_block (inner, instr) find_in(inner);
        if (instr->op == IR_JUMP && only_returns(instr->target)) instr->op = IR_RETURN;
        if (instr->op == IR_JOIN && only_returns(instr->blocks[0]))
            *place = instr->next;
        else
            place = &instr->next;
    }
}

void ir_find_tail_calls(IrProgram *program) { find_in(program->main); }
