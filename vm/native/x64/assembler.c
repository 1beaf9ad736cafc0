#include "vm/native/x64/assembler.h"

#include <Zydis/Encoder.h>
#include <string.h>

enum { LONGEST_WRITE = 64 };

static uint8_t *reserve(const Assembler *a) {
    if (a->section->end - a->section->next < LONGEST_WRITE) checked_memory(NULL);
    return a->section->next;
}

static ZydisRegister zydis_register(Reg r, int bytes) {
    if (r == NOWHERE) return ZYDIS_REGISTER_NONE;
    if (is_xmm(r)) return ZYDIS_REGISTER_XMM0 + (r - XMM0);
    if (bytes == 1) return r < RSP ? ZYDIS_REGISTER_AL + r : ZYDIS_REGISTER_SPL + (r - RSP);
    return (bytes == 4 ? ZYDIS_REGISTER_EAX : ZYDIS_REGISTER_RAX) + r;
}

static ZydisEncoderOperand zydis_operand(Arg arg) {
    switch (arg.kind) {
    case ARG_REGISTER:
        return (ZydisEncoderOperand){ZYDIS_OPERAND_TYPE_REGISTER,
                                     .reg.value = zydis_register(arg.base, arg.size)};
    case ARG_IMMEDIATE:
        return (ZydisEncoderOperand){ZYDIS_OPERAND_TYPE_IMMEDIATE, .imm.s = arg.value};
    case ARG_RELATIVE:
        return (ZydisEncoderOperand){ZYDIS_OPERAND_TYPE_MEMORY,
                                     .mem = {ZYDIS_REGISTER_RIP, .size = arg.size}};
    default:
        return (ZydisEncoderOperand){ZYDIS_OPERAND_TYPE_MEMORY,
                                     .mem = {zydis_register(arg.base, 8),
                                             zydis_register(arg.index, 8), (ZyanU8)arg.scale,
                                             arg.value, arg.size}};
    }
}

static void encode(Assembler *a, ZydisMnemonic mnemonic, const Arg *args, size_t count) {
    ZydisEncoderRequest request = {ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_ENCODABLE_ENCODING_LEGACY,
                                   mnemonic, .operand_count = (ZyanU8)count};
    for (size_t i = 0; i < count; i++) request.operands[i] = zydis_operand(args[i]);
    ZyanUSize length = LONGEST_WRITE;
    if (ZYAN_FAILED(ZydisEncoderEncodeInstruction(&request, reserve(a), &length)))
        internal_error("cannot encode '%s'", ZydisMnemonicGetString(mnemonic));
    a->section->next += length;
}

static void put_distance(uint8_t *at, const uint8_t *end, const uint8_t *target) {
    int32_t distance = (int32_t)(target - end);
    memcpy(at, &distance, sizeof distance);
}

// Only an immediate of one byte ever follows a displacement from rip.
void assemble(Assembler *a, ZydisMnemonic mnemonic, const Arg *args, size_t count) {
    encode(a, mnemonic, args, count);
    uint8_t *end = a->section->next;
    if (count > 1 && args[1].kind == ARG_RELATIVE)
        put_distance(end - sizeof(int32_t) - (count - 2), end, (const uint8_t *)args[1].value);
}

void move(Assembler *a, Reg to, Reg from) {
    if (to == from) return;
    if (is_xmm(to) != is_xmm(from))
        ASM(a, MOVQ, reg(to), reg(from));
    else
        ASM_AS(a, is_xmm(to) ? ZYDIS_MNEMONIC_MOVAPS : ZYDIS_MNEMONIC_MOV, reg(to), reg(from));
}

#define BY_CONDITION(prefix)                                                                       \
    prefix##Z, prefix##NZ, prefix##L, prefix##NL, prefix##NLE, prefix##LE, prefix##B, prefix##NB,  \
        prefix##NBE, prefix##BE

void move_if(Assembler *a, Condition condition, Reg to, Arg from) {
    static const ZydisMnemonic moves[] = {BY_CONDITION(ZYDIS_MNEMONIC_CMOV)};
    ASM_AS(a, moves[condition], reg(to), from);
}

void set_if(Assembler *a, Condition condition, Reg to) {
    static const ZydisMnemonic setters[] = {BY_CONDITION(ZYDIS_MNEMONIC_SET)};
    ASM_AS(a, setters[condition], reg8(to));
}

void load_integer(Assembler *a, Reg to, int64_t value) {
    ASM(a, MOV, value >= 0 && value <= INT32_MAX ? reg32(to) : reg(to), imm(value));
}

CodeLabel *label_new(Assembler *a) { return arena_new(a->arena, CodeLabel); }

// Makes the last four bytes written refer to the label.
static void refer_to(Assembler *a, CodeLabel *label) {
    uint8_t *end = a->section->next;
    if (label->address)
        put_distance(end - sizeof(int32_t), end, label->address);
    else
        vec_push(a->arena, &label->uses, end);
}

void place_label(Assembler *a, CodeLabel *label) {
    label->address = a->section->next;
    vec_each (end, &label->uses)
        code_space_patch(a->space, end - sizeof(int32_t), (int32_t)(label->address - end));
}

void load_address(Assembler *a, Reg to, CodeLabel *label) {
    ASM(a, LEA, reg(to), at_address(a->section->next));
    refer_to(a, label);
}

static void put_bytes(Assembler *a, const uint8_t *bytes, size_t count) {
    memcpy(reserve(a), bytes, count);
    a->section->next += count;
}

// Jumps and calls are a third of all instructions, and have no operand to encode, so their opcodes
// are written directly.
enum { JUMP_SHORT = 0xEB, JUMP_NEAR = 0xE9, CALL_NEAR = 0xE8, IF_SHORT = 0x70, IF_NEAR = 0x80 };

void branch(Assembler *a, Condition condition, CodeLabel *label) {
    static const uint8_t codes[ALWAYS + 1] = {0x4, 0x5, 0xC, 0xD, 0xF, 0xE, 0x2, 0x3, 0x7, 0x6};
    ptrdiff_t distance = label->address ? label->address - (a->section->next + 2) : INT32_MAX;
    if (distance == (int8_t)distance) {
        uint8_t opcode = condition == ALWAYS ? JUMP_SHORT : IF_SHORT | codes[condition];
        put_bytes(a, (uint8_t[]){opcode, (uint8_t)distance}, 2);
        return;
    }
    if (condition == ALWAYS)
        put_bytes(a, (uint8_t[5]){JUMP_NEAR}, 5);
    else
        put_bytes(a, (uint8_t[6]){0x0F, IF_NEAR | codes[condition]}, 6);
    refer_to(a, label);
}

void call_label(Assembler *a, CodeLabel *label) {
    put_bytes(a, (uint8_t[5]){CALL_NEAR}, 5);
    refer_to(a, label);
}

// `nop [rax + index]`, which an encoder would shorten for a small index.
void put_map_marker(Assembler *a, int32_t index) {
    put_bytes(a, (uint8_t[MAP_MARKER_OFFSET]){0x0F, 0x1F, 0x80}, MAP_MARKER_OFFSET);
    put_bytes(a, (const uint8_t *)&index, sizeof index);
}

void align(Assembler *a, size_t boundary) {
    size_t padding = -(uintptr_t)a->section->next % boundary;
    ZydisEncoderNopFill(reserve(a), padding);
    a->section->next += padding;
}
