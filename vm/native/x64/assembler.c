#include "vm/native/x64/assembler.h"

#include <string.h>

enum { LONGEST_WRITE = 64 };

static uint8_t *reserve(const Assembler *a) {
    if (a->section->end - a->section->next < LONGEST_WRITE) checked_memory(NULL);
    return a->section->next;
}

static void encode(Assembler *a, ZydisEncoderRequest *request) {
    ZyanUSize length = LONGEST_WRITE;
    request->machine_mode = ZYDIS_MACHINE_MODE_LONG_64;
    request->allowed_encodings = ZYDIS_ENCODABLE_ENCODING_LEGACY;
    if (ZYAN_FAILED(ZydisEncoderEncodeInstruction(request, reserve(a), &length)))
        internal_error("cannot encode '%s'", ZydisMnemonicGetString(request->mnemonic));
    a->section->next += length;
}

void assemble(Assembler *a, ZydisMnemonic mnemonic, const Arg *args, size_t count) {
    ZydisEncoderRequest request = {.mnemonic = mnemonic, .operand_count = (ZyanU8)count};
    for (size_t i = 0; i < count; i++) request.operands[i] = args[i];
    encode(a, &request);
}

static Arg register_arg(int zydis_register) {
    return (Arg){.type = ZYDIS_OPERAND_TYPE_REGISTER, .reg.value = zydis_register};
}

Arg reg(Reg r) {
    return register_arg(is_xmm(r) ? ZYDIS_REGISTER_XMM0 + (r - XMM0) : ZYDIS_REGISTER_RAX + r);
}

Arg reg32(Reg r) { return register_arg(ZYDIS_REGISTER_EAX + (int)r); }
Arg reg8(Reg r) {
    return register_arg(r < RSP ? ZYDIS_REGISTER_AL + r : ZYDIS_REGISTER_SPL + (r - RSP));
}
Arg imm(int64_t value) { return (Arg){.type = ZYDIS_OPERAND_TYPE_IMMEDIATE, .imm.s = value}; }

Arg mem(Reg base, int64_t offset) {
    ZydisRegister name = base == NOWHERE ? ZYDIS_REGISTER_NONE : reg(base).reg.value;
    return (Arg){.type = ZYDIS_OPERAND_TYPE_MEMORY,
                 .mem = {.base = name, .displacement = offset, .size = 8}};
}

Arg indexed(Reg base, Reg index, int scale, int64_t offset) {
    Arg memory = mem(base, offset);
    memory.mem.index = reg(index).reg.value;
    memory.mem.scale = (ZyanU8)scale;
    return memory;
}

Arg sized(int bytes, Arg memory) {
    memory.mem.size = (ZyanU16)bytes;
    return memory;
}

void move(Assembler *a, Reg to, Reg from) {
    if (to == from) return;
    if (is_xmm(to) != is_xmm(from))
        ASM(a, MOVQ, reg(to), reg(from));
    else
        ASM_AS(a, is_xmm(to) ? ZYDIS_MNEMONIC_MOVAPS : ZYDIS_MNEMONIC_MOV, reg(to), reg(from));
}

void load_integer(Assembler *a, Reg to, int64_t value) {
    ASM(a, MOV, value >= 0 && value <= INT32_MAX ? reg32(to) : reg(to), imm(value));
}

void test_tag_bit(Assembler *a, Reg value) { ASM(a, TEST, reg8(value), imm(3)); }

Label *label_new(Assembler *a) { return arena_new(a->arena, Label); }

static void patch(const Assembler *a, uint8_t *end, const uint8_t *target) {
    code_space_patch(a->space, end - sizeof(int32_t), (int32_t)(target - end));
}

// Makes the last four bytes written refer to the label.
static void refer_to(Assembler *a, Label *label) {
    if (label->address)
        patch(a, a->section->next, label->address);
    else
        vec_push(a->arena, &label->uses, a->section->next);
}

void place_label(Assembler *a, Label *label) {
    label->address = a->section->next;
    vec_each (end, &label->uses) patch(a, end, label->address);
}

void load_address(Assembler *a, Reg to, Label *label) {
    Arg relative = mem(NOWHERE, 0);
    relative.mem.base = ZYDIS_REGISTER_RIP;
    ASM(a, LEA, reg(to), relative);
    refer_to(a, label);
}

static void transfer(Assembler *a, ZydisMnemonic mnemonic, Label *label) {
    enum { SHORT_LENGTH = 2 };
    ptrdiff_t distance =
        label->address ? label->address - (a->section->next + SHORT_LENGTH) : INT32_MAX;
    bool is_short = distance == (int8_t)distance && mnemonic != ZYDIS_MNEMONIC_CALL;
    encode(a, &(ZydisEncoderRequest){
                  .mnemonic = mnemonic,
                  .branch_width = is_short ? ZYDIS_BRANCH_WIDTH_8 : ZYDIS_BRANCH_WIDTH_32,
                  .operand_count = 1,
                  .operands = {imm(is_short ? distance : 0)},
              });
    if (!is_short) refer_to(a, label);
}

#define BY_CONDITION(prefix)                                                                       \
    prefix##Z, prefix##NZ, prefix##L, prefix##NL, prefix##NLE, prefix##LE, prefix##B, prefix##NB,  \
        prefix##NBE, prefix##BE

void branch(Assembler *a, Condition condition, Label *label) {
    static const ZydisMnemonic jumps[] = {BY_CONDITION(ZYDIS_MNEMONIC_J), ZYDIS_MNEMONIC_JMP};
    transfer(a, jumps[condition], label);
}

void call(Assembler *a, Label *label) { transfer(a, ZYDIS_MNEMONIC_CALL, label); }

void set_if(Assembler *a, Condition condition, Reg to) {
    static const ZydisMnemonic setters[] = {BY_CONDITION(ZYDIS_MNEMONIC_SET)};
    ASM_AS(a, setters[condition], reg8(to));
}

static void put_bytes(Assembler *a, const void *bytes, size_t count) {
    memcpy(reserve(a), bytes, count);
    a->section->next += count;
}

void put_distance(Assembler *a, Label *label) {
    put_bytes(a, &(int32_t){0}, sizeof(int32_t));
    refer_to(a, label);
}

// `nop [rax + index]`, which an encoder would shorten for a small index.
void put_map_marker(Assembler *a, int32_t index) {
    put_bytes(a, (uint8_t[MAP_MARKER_OFFSET]){0x0F, 0x1F, 0x80}, MAP_MARKER_OFFSET);
    put_bytes(a, &index, sizeof index);
}

void align(Assembler *a, size_t boundary) {
    size_t padding = -(uintptr_t)a->section->next % boundary;
    ZydisEncoderNopFill(reserve(a), padding);
    a->section->next += padding;
}

Label *begin_cold(Assembler *a) {
    Label *start = label_new(a);
    a->section++;
    assert(a->section < a->space->sections + SECTION_COUNT);
    place_label(a, start);
    return start;
}

void end_cold(Assembler *a) { a->section--; }
