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

int32_t allocation_site(const Function *function, uint32_t at) {
    const int32_t *pairs = function->allocations.items;
    size_t low = 0, high = function->allocations.count / 2;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if ((uint32_t)pairs[2 * middle] <= at)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? pairs[2 * low - 1] : -1;
}
