// expander.h: the pieces that expansions and stubs are written with. Each appends to the current
// block, and may leave another current.
#pragma once

#include "vm/native/backend.h"

typedef struct {
    Backend *backend;
    Machine *m;
    LirFunction *f;
    // By value, and NULL in a stub: whether it seems to be a number, and a bit for each of its
    // fields that does. Counting one is almost always skipped, so the code that counts is made
    // cold.
    bool *is_number;
    uint64_t *number_fields;
} Expander;

typedef enum { MAY_BE_OBJECT, IS_OBJECT, SELDOM_OBJECT } Shape;

// Calls `function(machine, args...)`.
static inline LirInstr *call_c(const Expander *e, const void *function, LirInstr *const *args,
                               uint32_t count) {
    return lir_call(e->f, LIR_CALL, (LirCall){CALL_C, .function = function, .map = NO_MAP}, args,
                    count);
}

// A function that may fail or allocate needs a site, or NO_SITE, so that a backtrace can pass.
static inline LirInstr *call_c_at(const Expander *e, int32_t site, const void *function,
                                  LirInstr *const *args, uint32_t count) {
    LirInstr *instr = call_c(e, function, args, count);
    instr->call->has_map = true;
    instr->call->site = site;
    return instr;
}

// Goes on with the stack pointer that `function(machine, args...)` returns.
static inline void switch_by_c(const Expander *e, const void *function, LirInstr *const *args,
                               uint32_t count) {
    call_c(e, function, args, count)->call->kind = CALL_C_SWITCH;
}

static inline void count_statistic(const Expander *e, LirAddress counter) {
    if (e->m->runtime.options.wants_statistics) lir_add_to(e->f, counter, 1);
}

static inline LirInstr *words_to_bytes(LirFunction *f, LirInstr *words) {
    return lir_with(f, LIR_SHL, words, __builtin_ctz(sizeof(Value)));
}

// As `mark_at`.
static inline LirInstr *mark_at_depth(LirFunction *f, LirInstr *fiber, LirInstr *depth) {
    LirInstr *bytes = words_to_bytes(f, depth);
    return lir_binary(f, LIR_SUB, lir_load(f, MEMBER(fiber, Fiber, base)), bytes);
}

enum { LARGEST_SMALL_SIZE = (int)(HEAP_LARGEST_CELL / sizeof(Value)) - 1 }; // in fields

static inline int64_t bytes_for(int64_t size) { return (int64_t)object_bytes((uint32_t)size); }

static inline LirAddress free_list(LirFunction *f, int64_t size) {
    return lir_word_at(f->machine, (int64_t)offsetof(Machine, runtime.heap.free) + bytes_for(size));
}

static inline void push_free_cell(LirFunction *f, LirAddress list, LirInstr *cell) {
    lir_store(f, lir_word_at(cell, 0), lir_load(f, list));
    lir_store(f, list, cell);
}

// objects.c
void retain(const Expander *e, LirInstr *value, Shape shape);
void release(const Expander *e, LirInstr *value, Shape shape);
LirInstr *expand_object(const Expander *e, const LirInstr *instr);

// release.c
void write_release(const Expander *e);

// primitives.c
void expand_check(const Expander *e, const LirInstr *check);
LirInstr *expand_primitive(const Expander *e, LirInstr *instr);

// control.c
LirInstr *expand_find(const Expander *e, const LirInstr *instr);
LirInstr *expand_capture(const Expander *e, LirInstr *instr);
void expand_resume(const Expander *e, LirInstr *value, LirInstr *resumption);
void continue_resumption(const Expander *e, LirInstr *value, LirInstr *resumption);
LirInstr *switch_to_fiber(const Expander *e, LirInstr *fiber); // returns its `sp`
