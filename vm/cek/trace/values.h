// values.h: run-time values as text.
//
// Values carry no types, so an object is named after the instruction that made it. A constructor
// without fields is only an integer; it has a name where the operand that gave it is a constant.
#pragma once

#include "vm/cek/state.h"

// What made the objects, by address. A zeroed one with an arena is empty.
typedef struct {
    Arena *arena;
    struct Origin *table;
    uint64_t resumption_count;
} Origins;

void origins_add_object(Origins *origins, Value object, const IrInstr *construct);
void origins_add_resumption(Origins *origins, Value resumption); // names it k1, k2...

// Prints a bounded part of any value. `operand` is the one that gave it, or NULL.
void trace_print_value(FILE *out, const Origins *origins, Value value, const IrValue *operand);

// Prints an operand of the instruction that the machine is about to run.
void trace_print_operand(FILE *out, const Origins *origins, const Cek *machine,
                         const IrValue *operand);
