// origins.h: what the values of a running program are called.
//
// Values carry no types, so an object is named after the instruction that made it. A constructor
// without fields carries its name while the machine holds it. In an object it is a bare integer,
// which primitives must be able to read, so its name is kept here.
#pragma once

#include "vm/cek/state.h"
#include "vm/cek/trace/dialect.h"

// What made the objects, by address. A zeroed one with an arena and a dialect is empty.
typedef struct {
    Arena *arena;
    const Dialect *dialect;
    struct Origin *table;
    uint64_t resumption_count;
} Origins;

// The machine is running `construct`, which has made the object.
void origins_add_object(Origins *origins, Value object, const Cek *machine,
                        const IrInstr *construct);
void origins_add_resumption(Origins *origins, Value resumption);

uint64_t origins_resumption_number(const Origins *origins, Value resumption); // from 1

// Each of these returns NULL if it is unknown, or there is none.
const IrConstructor *origins_constructor(const Origins *origins, Value value);
const char *origins_field_name(const Origins *origins, Value object, uint32_t index);

// Of the integer `result`, which the machine has just got from a primitive or a field.
const char *origins_result_name(const Origins *origins, const Cek *machine, const IrInstr *instr,
                                Value result);
