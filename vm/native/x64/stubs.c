#include "vm/native/x64/stubs.h"

#include "vm/fiber.h"

static const Reg preserved_by_c[] = {RBX, RBP, R12, R13, R14, R15};

// C may change these. Generated code expects that only of the last four, which are volatile.
static const Reg clobbered_by_c[] = {RSI, RDI, R8, R9, RAX, RCX, RDX, R10};
enum { KEPT_COUNT = COUNT_OF(clobbered_by_c) - VOLATILE_REGISTERS };

static const int float_counts[FLOAT_VARIANTS] = {0, 4, 16};

static void push_all(Assembler *a, const Reg *registers, uint32_t count) {
    ARRAY_EACH (r, registers, count) ASM(a, PUSH, reg(r));
}

static void pop_all(Assembler *a, const Reg *registers, uint32_t count) {
    while (count > 0) ASM(a, POP, reg(registers[--count]));
}

static void call_keeping_floats(Assembler *a, int count) {
    if (count) ASM(a, SUB, reg(RSP), imm(8 * (int64_t)count));
    for (int i = 0; i < count; i++) ASM(a, MOVSD, mem(RSP, 8 * (int64_t)i), reg(XMM0 + i));
    ASM(a, CALL, reg(SCRATCH));
    for (int i = 0; i < count; i++) ASM(a, MOVSD, reg(XMM0 + i), mem(RSP, 8 * (int64_t)i));
    if (count) ASM(a, ADD, reg(RSP), imm(8 * (int64_t)count));
}

// C runs on the system's stack. A plain call notes the fiber's `sp` for backtraces, and comes back
// to it. One that switches may free or move that stack, so it takes its return address along.
static void write_call_of_c(Assembler *a, CodeLabel *label, bool switches, int float_count) {
    align(a, 16);
    place_label(a, label);
    move(a, R10, RSP);
    ASM(a, MOV, reg(RSP), MACHINE(system_sp));
    ASM(a, PUSH, switches ? mem(R10, 0) : reg(R10));
    push_all(a, clobbered_by_c, KEPT_COUNT);
    if (!switches) {
        ASM(a, MOV, reg(RDI), MACHINE(fiber));
        ASM(a, MOV, mem(RDI, offsetof(Fiber, sp)), reg(R10));
    }
    move(a, RDI, MACHINE_REGISTER);
    move(a, RSI, RAX);
    call_keeping_floats(a, float_count);
    pop_all(a, clobbered_by_c, KEPT_COUNT);
    ASM(a, POP, reg(R10));
    move(a, RSP, switches ? RAX : R10);
    if (switches) ASM(a, PUSH, reg(R10));
    ASM_BARE(a, RET);
}

// Returns where the stack has moved to, still with the stub's return address on top.
static Value *grow_stack(Machine *m, Value *sp, size_t words) {
    Value return_address = *sp;
    sp = fiber_grow(m, sp + 1, words) - 1;
    *sp = return_address;
    return sp;
}

static void write_grow(Target *target, Assembler *a) {
    place_label(a, &target->grow);
    ASM(a, MOVQ, reg(FLOAT_SCRATCH), reg(RSP));
    ASM(a, MOV, reg(RSP), MACHINE(system_sp));
    ASM(a, PUSH, reg(RAX)); // for alignment
    push_all(a, clobbered_by_c, COUNT_OF(clobbered_by_c));
    move(a, RDI, MACHINE_REGISTER);
    move(a, RSI, FLOAT_SCRATCH);
    move(a, RDX, SCRATCH);
    load_integer(a, SCRATCH, (int64_t)grow_stack);
    call_keeping_floats(a, float_counts[FLOAT_VARIANTS - 1]);
    move(a, SCRATCH, RAX);
    pop_all(a, clobbered_by_c, COUNT_OF(clobbered_by_c));
    move(a, RSP, SCRATCH);
    ASM_BARE(a, RET);
}

// To C this is `Value start(Machine *m, Value *sp, const void *code)`. It leaves the system stack
// one word short of alignment, which is what a stub's odd number of pushes needs.
static void write_start_and_halt(Target *target, Assembler *a) {
    place_label(a, &target->start);
    push_all(a, preserved_by_c, COUNT_OF(preserved_by_c));
    move(a, MACHINE_REGISTER, RDI);
    ASM(a, MOV, MACHINE(system_sp), reg(RSP));
    move(a, RSP, RSI);
    ASM(a, JMP, reg(RDX));

    target->m->halt = a->section->next;
    put_map_marker(a, MAP_OF_HALT);
    move(a, RAX, target_registers.arguments[0]);
    ASM(a, MOV, reg(RSP), MACHINE(system_sp));
    pop_all(a, preserved_by_c, COUNT_OF(preserved_by_c));
    ASM_BARE(a, RET);
}

Target *target_start(Machine *m, CodeSpace *space, CodeLabel *first_call) {
    Target *target = arena_new(&m->arena, Target);
    *target = (Target){.m = m, .space = space, .first_call = first_call};
    Assembler a = {space, &space->sections[SECTION_HOT], &m->arena};
    for (int i = 0; i < FLOAT_VARIANTS; i++)
        write_call_of_c(&a, &target->calls_of_c[i], false, float_counts[i]);
    write_call_of_c(&a, &target->switch_by_c, true, 0);
    write_grow(target, &a);
    write_start_and_halt(target, &a);
    m->map_offset = MAP_MARKER_OFFSET;
    return target;
}

// Only stubs switch, and they hold no floats.
CodeLabel *stub_for(Target *target, const LirCall *call) {
    if (call->kind == CALL_C_SWITCH) return &target->switch_by_c;
    int variant = 0;
    while (call->live_floats >> XMM0 >> float_counts[variant]) variant++;
    return &target->calls_of_c[variant];
}

Value target_run(const Target *target, Value *sp) {
    Value (*start)(Machine *, Value *, const void *) = (void *)target->start.address;
    return start(target->m, sp, target->m->routines[0].entry);
}
