// release.c: the stub that frees an object whose last reference has gone.
#include "vm/native/x64/stubs.h"

static Arg count_of(Reg object) { return sized(4, mem(object, offsetof(Object, count))); }

// Gives up the reference in the field at rdx, unless it is the last, which leads to `dies` with the
// value in rax. The field is then made an immediate, so that C can take over at any time.
static void drop_field(Assembler *a, Label *dies) {
    Label *done = label_new(a), *stuck = label_new(a);
    ASM(a, MOV, reg(RAX), mem(RDX, 0));
    test_tag_bit(a, RAX);
    branch(a, IF_NOT_EQUAL, done);
    ASM(a, CMP, count_of(RAX), imm(1));
    branch(a, IF_EQUAL, dies);
    branch(a, IF_LESS, stuck);
    ASM(a, SUB, count_of(RAX), imm(1));
    ASM(a, MOV, mem(RDX, 0), imm(VALUE_UNIT));
    place_label(a, stuck);
    place_label(a, done);
}

// Puts the object in rcx on the free list of its size, by way of rdx and xmm0.
static void free_object(Assembler *a) {
    ASM(a, MOVZX, reg32(RDX), sized(2, mem(RCX, offsetof(Object, size))));
    Arg list =
        indexed(R15, RDX, sizeof(Value), offsetof(Machine, runtime.heap.free) + sizeof(Object));
    ASM(a, MOVSD, reg(XMM0), list);
    ASM(a, MOVSD, mem(RCX, 0), reg(XMM0));
    ASM(a, MOV, list, reg(RCX));
}

// Most objects that die are small, and take with them at most floats and their last field. Those
// are freed here, without the change of stack that a call of C needs.
void write_release(Target *target, Assembler *a, bool keeps_floats) {
    Label *again = &target->release[keeps_floats], *next = label_new(a), *test = label_new(a);
    Label *inner_dies = label_new(a), *last_dies = label_new(a), *only_frees = label_new(a);
    Label *last = label_new(a), *in_c = label_new(a);
    Arg size = sized(2, mem(RCX, offsetof(Object, size)));
    align(a, 16);
    place_label(a, again);
    if (HEAP_LARGEST_CELL == 0) branch(a, ALWAYS, in_c);
    ASM(a, MOVZX, reg32(RAX), sized(2, mem(RCX, offsetof(Object, tag))));
    ASM(a, CMP, reg32(RAX), imm(TAG_FLOAT));
    branch(a, IF_EQUAL, only_frees);
    branch(a, IF_ABOVE, in_c);
    ASM(a, MOVZX, reg32(RAX), size);
    ASM(a, CMP, reg32(RAX), imm(HEAP_LARGEST_CELL / sizeof(Value)));
    branch(a, IF_NOT_BELOW, in_c);
    ASM(a, LEA, reg(RDX), indexed(RCX, RAX, sizeof(Value), 0));
    ASM(a, MOV, MACHINE(last_field), reg(RDX));
    ASM(a, LEA, reg(RDX), mem(RCX, sizeof(Object)));
    place_label(a, test);
    ASM(a, CMP, reg(RDX), MACHINE(last_field));
    branch(a, IF_EQUAL, last);
    drop_field(a, inner_dies);
    place_label(a, next);
    ASM(a, ADD, reg(RDX), imm(sizeof(Value)));
    branch(a, ALWAYS, test);

    place_label(a, last);
    drop_field(a, last_dies);
    place_label(a, only_frees);
    free_object(a);
    ASM_BARE(a, RET);

    place_label(a, last_dies);
    free_object(a);
    move(a, RCX, RAX);
    branch(a, ALWAYS, again);

    place_label(a, inner_dies);
    ASM(a, CMP, sized(2, mem(RAX, offsetof(Object, tag))), imm((int16_t)TAG_FLOAT));
    branch(a, IF_NOT_EQUAL, in_c);
    Arg floats = mem(R15, (int64_t)(offsetof(Machine, runtime.heap.free) + object_bytes(1)));
    ASM(a, MOVSD, reg(XMM0), floats);
    ASM(a, MOVSD, mem(RAX, 0), reg(XMM0));
    ASM(a, MOV, floats, reg(RAX));
    ASM(a, MOV, mem(RDX, 0), imm(VALUE_UNIT));
    branch(a, ALWAYS, next);

    place_label(a, in_c);
    load_integer(a, RAX, (int64_t)object_release);
    branch(a, ALWAYS, &target->c_stubs[C_CALL][keeps_floats]);
}
