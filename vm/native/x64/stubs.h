// stubs.h: the few routines that cannot be written in the low-level IR, because they cross between
// C's conventions and those of generated code.
#pragma once

#include "vm/native/target.h"
#include "vm/native/x64/assembler.h"

#define MACHINE(field) mem(MACHINE_REGISTER, offsetof(Machine, field))

// A call of C keeps none of the float registers, the first few, or all.
enum { FLOAT_VARIANTS = 3 };

struct Target {
    Machine *m;
    CodeSpace *space;
    CodeLabel *first_call;
    CodeLabel start;
    CodeLabel calls_of_c[FLOAT_VARIANTS], switch_by_c; // of the function in the scratch register
    CodeLabel
        grow; // makes room for as many words as the scratch register says, and changes no other
    struct {
        int64_t bits;
        CodeLabel label;
    } literals[61]; // a cache
};

// The stub for a call of C.
CodeLabel *stub_for(Target *target, const LirCall *call);
