#include "vm/native/x64/stubs.h"

#include "vm/segments.h"

// The first few are those that C preserves, or that need no prefix.
const Reg value_registers[VALUE_REGISTER_COUNT] = {RBX, RSI, RDI, RBP, R8, R9,
                                                   R10, R11, R12, R13, R14};

static const Reg clobbered_by_c[] = {RSI, RDI, R8, R9, R10, R11};
static const Reg preserved_by_c[] = {RBX, RBP, R12, R13, R14, R15};

enum { FLOAT_BYTES = (XMM15 + 1 - FIRST_FLOAT_REGISTER) * 8 };
_Static_assert(FLOAT_BYTES % 16 == 0 && COUNT_OF(clobbered_by_c) % 2 == 0,
               "C wants an aligned stack");

static void push_all(Assembler *a, const Reg *registers, uint32_t count) {
    ARRAY_EACH (r, registers, count) ASM(a, PUSH, reg(r));
}

static void pop_all(Assembler *a, const Reg *registers, uint32_t count) {
    while (count > 0) ASM(a, POP, reg(registers[--count]));
}

static Arg saved_float(int r) { return mem(RSP, 8 * (int64_t)(r - FIRST_FLOAT_REGISTER)); }

static void call_preserving_floats(Assembler *a) {
    ASM(a, SUB, reg(RSP), imm(FLOAT_BYTES));
    for (int r = FIRST_FLOAT_REGISTER; r <= XMM15; r++) ASM(a, MOVSD, saved_float(r), reg(r));
    ASM(a, CALL, reg(RAX));
    for (int r = FIRST_FLOAT_REGISTER; r <= XMM15; r++) ASM(a, MOVSD, reg(r), saved_float(r));
    ASM(a, ADD, reg(RSP), imm(FLOAT_BYTES));
}

static void pass_c_arguments(Assembler *a, StubKind kind) {
    if (kind == C_CALL) {
        ASM(a, MOV, reg(RDI), MACHINE(fiber));
        ASM(a, MOV, mem(RDI, offsetof(Fiber, sp)), reg(RDX));
        move(a, RSI, RCX);
    } else {
        ASM(a, LEA, reg(RSI), mem(RDX, 8));
        move(a, RDX, RCX);
    }
    move(a, RDI, R15);
}

static void write_c_stub(Assembler *a, StubKind kind, bool keeps_floats) {
    move(a, RDX, RSP);
    ASM(a, MOV, reg(RSP), MACHINE(system_sp));
    ASM(a, PUSH, kind == C_CALL ? reg(RDX) : mem(RDX, 0));
    push_all(a, clobbered_by_c, COUNT_OF(clobbered_by_c));
    pass_c_arguments(a, kind);
    if (keeps_floats)
        call_preserving_floats(a);
    else
        ASM(a, CALL, reg(RAX));
    pop_all(a, clobbered_by_c, COUNT_OF(clobbered_by_c));
    ASM(a, POP, reg(RCX));
    move(a, RSP, kind == C_CALL ? RCX : RAX);
    if (kind == C_SWITCH) ASM(a, PUSH, reg(RCX));
    ASM_BARE(a, RET);
}

void call_c(Assembler *a, Target *target, StubKind kind, bool keeps_floats, const void *function) {
    load_integer(a, RAX, (int64_t)function);
    call(a, &target->c_stubs[kind][keeps_floats]);
}

// To C this is `Value start(Machine *m, Value *sp, const void *code)`. It leaves the system stack
// one word short of alignment, which is what a stub's odd number of pushes needs.
static void write_start_and_halt(Target *target, Assembler *a) {
    place_label(a, &target->start);
    push_all(a, preserved_by_c, COUNT_OF(preserved_by_c));
    move(a, R15, RDI);
    ASM(a, MOV, MACHINE(system_sp), reg(RSP));
    move(a, RSP, RSI);
    ASM(a, JMP, reg(RDX));

    target->m->halt = a->section->next;
    put_map_marker(a, MAP_OF_HALT);
    move(a, RAX, value_registers[0]);
    ASM(a, MOV, reg(RSP), MACHINE(system_sp));
    pop_all(a, preserved_by_c, COUNT_OF(preserved_by_c));
    ASM_BARE(a, RET);
}

static void write_thaw(Target *target, Assembler *a) {
    target->m->thaw = a->section->next;
    put_map_marker(a, MAP_OF_LINK);
    ASM(a, LEA, reg(RSP), mem(RSP, -8));
    call_c(a, target, C_SWITCH, false, segment_thaw);
    ASM_BARE(a, RET);
}

void write_stubs(Target *target, Assembler *a) {
    for (int i = 0; i < 4; i++) {
        align(a, 16);
        place_label(a, &target->c_stubs[i / 2][i % 2]);
        write_c_stub(a, i / 2, i % 2);
    }
    write_start_and_halt(target, a);
    write_release(target, a, false);
    write_release(target, a, true);
    write_thaw(target, a);
    place_label(a, &target->first_call);
    move(a, RCX, RAX);
    ASM(a, AND, reg(RCX), imm(-2));
    call_c(a, target, C_CALL, false, target->translate);
    ASM(a, JMP, reg(RAX));
}
