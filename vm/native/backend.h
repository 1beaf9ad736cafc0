// backend.h: what the steps of the back end share while they compile the functions of a module.
#pragma once

#include "vm/native/lir/builder.h"
#include "vm/native/target.h"

// The parts of the runtime that are written in the low-level IR, and compiled when first needed.
typedef enum {
    STUB_FIRST_CALL, // has a Routine translated, and goes on to it
    STUB_THAW,       // is returned to in place of frozen frames
    STUB_RELEASE,    // a helper: drops an object whose count is at most one
    STUB_UNLINK,     // a helper: as `control_unlink`
    STUB_LINK,       // (value, resumption): resumes one that is shared, or has shared marks
    STUB_LEAVE,      // (result): pops the mark that a handler's body has returned to
    STUB_ABORT,      // (instance, arguments...): unwinds, and runs the Routine in its extra
    STUB_ENTER,      // (instance, arguments...): pushes a mark, and calls the body; one a site
} StubKind;

typedef struct {
    StubKind kind;
    CodeLabel *label;
    uint32_t arg_count;          // ABORT, ENTER: those in registers
    int32_t body;                // ENTER
    const HandlerLayout *layout; // ENTER
} Stub;

// Is called on the first call of a routine; must translate it, and return its entry.
typedef const void *Translate(Machine *m, Routine *routine);

typedef struct {
    Machine *m;
    CodeSpace *space;
    Target *target;
    Translate *translate;
    Arena scratch;      // for one function
    CodeLabel *entries; // by function of the latest module
    CodeLabel *stubs[STUB_ENTER][REGISTER_ARGUMENTS + 1];
    VEC(Stub) wanted; // those that have been asked for, but not yet compiled
} Backend;

// The label of a stub, which will be compiled before any code runs again.
static inline CodeLabel *backend_stub(Backend *b, Stub stub) {
    CodeLabel **shared = stub.kind == STUB_ENTER ? NULL : &b->stubs[stub.kind][stub.arg_count];
    if (shared && *shared) return *shared;
    stub.label = arena_new(&b->m->arena, CodeLabel);
    vec_push(&b->m->arena, &b->wanted, stub);
    if (shared) *shared = stub.label;
    return stub.label;
}

static inline bool is_helper(StubKind kind) { return kind == STUB_RELEASE || kind == STUB_UNLINK; }

static inline LirCall call_of_stub(Backend *b, Stub stub) {
    return (LirCall){is_helper(stub.kind) ? CALL_HELPER : CALL_FUNCTION, backend_stub(b, stub),
                     .map = NO_MAP};
}

static inline LirCall call_of_function(const Backend *b, int32_t index) {
    return (LirCall){CALL_FUNCTION, &b->entries[index], &b->m->routines[index], .map = NO_MAP};
}

// Where things are in memory. An instance's address is tagged, as is that of its layout.

#define IN_MACHINE(f, member) MEMBER((f)->machine, Machine, member)
#define IN_INSTANCE(instance, member) BIASED_MEMBER(instance, 1, Instance, member)

static inline LirAddress count_of(LirInstr *object) { return MEMBER(object, Object, count); }

static inline LirAddress field_of(LirInstr *object, int64_t index) {
    return lir_word_at(object, (int64_t)(sizeof(Object) + sizeof(Value) * index));
}

// Half the scale undoes the doubling in a tagged index, and the displacement its tag.
static inline LirAddress item_of(LirInstr *array, LirInstr *tagged_index) {
    enum { SCALE = sizeof(Value) / 2 };
    LirAddress first = lir_word_at(array, offsetof(Array, items) - SCALE);
    return lir_in(REGION_ITEMS, lir_indexed(first, tagged_index, SCALE));
}

static inline LirAddress clause_of(LirInstr *layout, int64_t index) {
    return lir_word_at(layout,
                       (int64_t)(offsetof(HandlerLayout, clauses) - 1 + sizeof(Routine *) * index));
}

static inline LirInstr *header_word(LirFunction *f, int32_t count, uint32_t tag, uint32_t size) {
    Object header = {.count = count, .tag = (uint16_t)tag, .size = (uint16_t)size};
    int64_t bits;
    memcpy(&bits, &header, sizeof bits);
    return lir_word(f, bits);
}
