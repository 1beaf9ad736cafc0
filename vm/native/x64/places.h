// places.h: where each bytecode register's value is, as the translation of a function goes along.
//
// A value stays in a machine register, or stays a constant, for as long as it can, and is written
// to its slot at most once, when a call or a shortage demands. So a frame is built lazily: rsp
// stays at the return address, with the slots below it, until a call needs it lower, and the stack
// is checked only on paths that use it.
#pragma once

#include "vm/native/flow.h"
#include "vm/native/x64/stubs.h"

// No step needs more registers than this at once.
enum { MOST_AT_ONCE = 4 };

typedef struct {
    Reg reg; // or NOWHERE
    bool is_in_slot, is_constant;
    bool is_float; // as far as is known; a float can be in either kind of register
    Value constant;
} Place;

typedef struct {
    Place *of;                      // by bytecode register; meaningful for the live ones
    int32_t holder[REGISTER_COUNT]; // or NO_REGISTER
    int32_t depth;                  // words from the return address down to rsp
    bool has_room;                  // for the whole frame; until then no slot is in use
} Places;

typedef struct {
    Label label;
    Places *places; // NULL until something leads there
} Entry;

typedef struct {
    Target *target;
    Machine *m;
    Assembler *a;
    Arena *arena;
    const Function *function;
    Flow flow;
    const FlowStep *step; // being translated
    Entry *entries;       // by step
    Places now;
    Reg *preferred;  // by bytecode register: where the labels so far have it
    uint32_t pinned; // machine registers that the step is using
    uint32_t last_use[REGISTER_COUNT];
} Translator;

// Operand `i` of the step, or the first item of that list.
static inline int32_t word(const Translator *t, int i) {
    return t->step->instruction.operands[i].items[0];
}
static inline const Operand *list(const Translator *t, int i) {
    return &t->step->instruction.operands[i];
}

Places places_copy(const Translator *t, const Places *places);
void places_start(Translator *t);

// Frees the registers of all values but these.
void forget_unless(Translator *t, RegisterSet live);

// Until the next step, finding a register then touches neither the flags nor the scratch
// registers, except that `use_float` may clobber rax.
void begin_step(Translator *t);

// The value in a register of the wanted kind, which stays there until `define` or the next step.
Reg use(Translator *t, int32_t number);
Reg use_float(Translator *t, int32_t number);

// The same as a register, a slot or a 32-bit immediate, whichever costs least.
Arg source(Translator *t, int32_t number);

// Copy the value without keeping it anywhere new. `store` may clobber rax.
void load(Translator *t, Reg to, int32_t number);
void store(Translator *t, Arg to, int32_t number);

// Gives the step's result a register, perhaps that of an operand which is no longer needed.
Reg define(Translator *t, int32_t number);
Reg define_float(Translator *t, int32_t number);
void define_constant(Translator *t, int32_t number, Value constant, bool is_float);
void define_copy(Translator *t, int32_t number, int32_t original);

// The bookkeeping behind those, for code that moves values itself.
void occupy(Translator *t, int32_t number, Reg r);
void vacate(Translator *t, Reg r);
Reg free_register(const Translator *t, bool is_float, int32_t number); // or NOWHERE

// Checks the stack unless that has been done; clobbers scratch registers and flags.
void make_room(Translator *t);
void spill(Translator *t, int32_t number); // needs room
void set_depth(Translator *t, int32_t depth);

// Calls `function(m, rcx)` without disturbing any value, at a site, which may be negative.
void call_runtime(Translator *t, const void *function, int32_t site);

// Frees the object in rcx, in the same way.
void call_release(Translator *t);

// Marks the return address of the call just written with the frame's map.
void mark_site(Translator *t, int32_t site);
