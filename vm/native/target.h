// target.h: all that the back end knows of a processor, and all that it asks of its code generator.
// Code is written after what is there, and sealing it is left to the caller.
#pragma once

#include "vm/machine.h"
#include "vm/native/lir/lir.h"

typedef uint64_t RegisterSet;

static inline RegisterSet register_bit(Register reg) { return (RegisterSet)1 << reg; }

enum {
    // Further arguments go through Machine.arguments. Results come back where arguments go.
    REGISTER_ARGUMENTS = 11,
    VOLATILE_REGISTERS = 4,
    // What any code may push without a check: a helper's return address, and that of its call of C.
    SPARE_WORDS = 2,
};

typedef struct {
    const char *const *names;
    RegisterSet allocatable[TYPE_FLOAT + 1]; // by type
    Register scratch[TYPE_FLOAT + 1];        // by type: not allocatable, and free between moves
    Register machine;
    Register arguments[REGISTER_ARGUMENTS];
    // What helpers and C may change, and where their arguments and result go. The first two also
    // take the extras of a call, and are not among `arguments`.
    Register volatiles[VOLATILE_REGISTERS];
} TargetRegisters;

extern const TargetRegisters target_registers;

// Rewrites an expanded function into instructions that the processor has: it forms addresses,
// folds loads into their users, and copies to registers the constants that cannot be operands.
// It may leave unused instructions behind.
void target_select(LirFunction *f);

// The registers that an instruction other than a call destroys. They may hold its operands, and
// its result may go to any register, even an operand's.
RegisterSet target_clobbers(const LirInstr *instr);

typedef struct Target Target;

// Writes the stubs that enter, leave and call C, and gives the machine its `halt` and `map_offset`.
// A call of a Routine without code goes to `first_call`, with the Routine as its first extra.
// The target lives in the machine's arena.
Target *target_start(Machine *m, CodeSpace *space, CodeLabel *first_call);

// Writes a function that is allocated and laid out, and places `entry` at it. Unless `map` is
// NO_MAP, the entry is a return address with that map. Unless `starts` is NULL, it receives, by
// id, where the code of each instruction begins.
void target_emit(Target *target, const LirFunction *f, CodeLabel *entry, int32_t map,
                 const uint8_t **starts);

// Prints the machine code in a range.
void target_list(const CodeSpace *space, const uint8_t *start, const uint8_t *end, FILE *out);

// Runs the program on the fiber whose return address is at `sp`.
Value target_run(const Target *target, Value *sp);
