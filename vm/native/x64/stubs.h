// stubs.h: the conventions of generated code, and the pieces that all functions share.
//
//     rsp             the running fiber's stack pointer      r15   the Machine
//     rax, rcx, rdx   scratch, as are xmm0 and xmm1
//     the others      hold values. A call passes its arguments in them, in the order of
//                     `value_registers` and then in Machine.arguments, and preserves none.
//                     The result comes back in the first.
#pragma once

#include "vm/native/target.h"
#include "vm/native/x64/assembler.h"

enum { VALUE_REGISTER_COUNT = 11, FIRST_FLOAT_REGISTER = XMM2 };
extern const Reg value_registers[VALUE_REGISTER_COUNT];

// Words that any code may push without a check: the return address of a stub.
enum { SPARE_WORDS = 1 };

#define MACHINE(field) mem(R15, offsetof(Machine, field))

// How a stub calls the C function in rax, on the system stack. Both preserve the registers that
// hold values, the float ones only if asked to.
typedef enum {
    C_CALL,   // rax = f(m, rcx), with the running fiber's `sp` at the stub's return address
    C_SWITCH, // rsp = f(m, rsp, rcx)
} StubKind;

struct Target {
    Machine *m;
    CodeSpace *space;
    Translate *translate;
    Label c_stubs[2][2]; // by StubKind, then by whether they preserve floats
    Label release[2];    // as `object_release` on rcx, by whether they preserve floats
    Label start;
    Label first_call; // of the routine whose address, tagged or not, is in rax
    Label *entries;   // by routine; until it is translated, its uses lead to `first_call`
};

void write_stubs(Target *target, Assembler *a);
void write_release(Target *target, Assembler *a, bool keeps_floats);

// Calls `function` through a stub.
void call_c(Assembler *a, Target *target, StubKind kind, bool keeps_floats, const void *function);
