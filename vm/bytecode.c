#include "vm/bytecode.h"

#define NEXT false
#define ENDS true
#define AS_INFO(name, roles, flow) {#name, roles, flow},
const OpInfo op_info[OP_COUNT] = {OPCODES(AS_INFO)};

Instruction decode(const Words *code, uint32_t at) {
    Instruction instruction = {.op = (Opcode)code->items[at]};
    if ((uint32_t)code->items[at] >= OP_COUNT) return instruction;
    uint32_t next = at + 1;
    for (const char *role = op_info[instruction.op].roles; *role; role++) {
        Operand operand = {.role = (char)(*role | ('a' ^ 'A')), .is_list = *role < 'a', .count = 1};
        if (next == code->count) return instruction;
        if (operand.is_list) operand.count = (uint32_t)code->items[next++];
        if (operand.count > code->count - next) return instruction;
        operand.items = &code->items[next];
        next += operand.count;
        instruction.operands[instruction.operand_count++] = operand;
    }
    instruction.length = next - at;
    return instruction;
}
