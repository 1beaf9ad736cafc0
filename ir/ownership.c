#include "ir/ownership.h"

bool ir_consumes(const IrInstr *instr, uint32_t index) {
    switch (instr->op) {
    case IR_PRIMITIVE: return primitive_info[instr->primitive].parameters[index] == 'o';
    case IR_JUMP:
    case IR_ENTER:
    case IR_CALL_DIRECT: return !instr->target->params[index]->is_borrowed;
    case IR_LOOP: return !instr->blocks[0]->params[index]->is_borrowed;
    case IR_UNPACK: return index == 0;
    case IR_FIELD:
    case IR_HOLE:
    case IR_ARITY:
    case IR_SWITCH:
    case IR_DUP: return false;
    default: return true;
    }
}

bool ir_result_is_borrowed(const IrInstr *instr) {
    switch (instr->op) {
    case IR_PRIMITIVE:
        return instr->primitive == PRIM_ARRAY_GET || instr->primitive == PRIM_ARRAY_PEEK;
    case IR_FIELD:
    case IR_GET_STATE:
    case IR_CLAUSE_VALUE:
    case IR_GET_GLOBAL: return true;
    default: return false;
    }
}
