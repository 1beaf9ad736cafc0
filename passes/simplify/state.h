// state.h: what the parts of the simplifier share.
//
// The simplifier reads "input" and builds "output" in a new arena. A variable that is being read
// has its output value in `renaming`. Inlining reads output that is already finished, whose free
// variables have no entry there and stand for themselves. So that one table serves both, the ids
// of the output start after those of the input until it is complete.
#pragma once

#include "ir/rewrite.h"
#include "passes/pass.h"

// What is known of an output variable in the code being built.
typedef struct {
    const IrBlock *arm; // the arm of a switch that it took
    IrValue **fields;   // those that are already loaded
    uint32_t field_count;
} Knowledge;

// A copy of a recursive function for some of its arguments; the others are NULL.
typedef struct {
    const IrBlock *original;
    IrValue *fixed[IR_MAX_ARITY];
    const IrInstr *under; // the searching handler that it runs just inside, if that matters
    IrBlock *clone;
} Specialisation;

// The last value seen in a state slot.
typedef struct {
    const IrValue *instance;
    uint32_t index;
    IrValue *value;
    IrInstr *store; // that put it there, while nothing can have observed that
} StateFact;

// What is remembered only until the next call or label. Reusing a result across those would make it
// take a slot, which costs about as much as computing it again.
typedef struct {
    StateFact items[6];
    uint32_t count;
    const IrInstr *computed[12]; // the latest primitives, in a ring
    uint32_t computed_count;
} RecentFacts;

typedef struct {
    IrValue **field; // the fact to retract: a loaded field, or else the arm of `variable`
    const IrValue *variable;
} Retraction;

typedef struct {
    bool exists;
    Span span;
    uint32_t origin;
} CallSite;

// Whether a function must not be inlined just now, or waits to be moved to its one call.
typedef enum { FUNCTION_READY, FUNCTION_BUSY, FUNCTION_DEFERRED } FunctionStatus;

typedef struct {
    FunctionStatus status; // of a function
    struct Join *join;     // of a label that is being read: where its jumps lead in the output
} BlockState;

typedef struct {
    PassContext *context;
    IrBuilder b;
    Arena scratch;
    bool has_changed;
    bool unrolls;
    IrBlock *unrolled; // a spare copy of the function being built, to inline at its own calls

    bool has_census;        // whether the code being read is input, whose uses are counted
    bool is_in_functor;     // whose members are only copied for now, since most may prove unused
    CallSite inlining;      // the call that the code being read replaces
    Span call_site;         // while library code is inlined into the program's own: where
    const IrInstr *nearest; // the deep searching handler just outside the code being built, or NULL
    uint32_t inline_depth, loop_depth;
    uint32_t size;   // of the output so far
    uint32_t region; // names the straight run of code being built
    uint32_t region_count;

    IrSubstitution renaming;
    VEC(BlockState) blocks;   // by id
    uint32_t first_variable;  // of the output
    VEC(Knowledge) knowledge; // by variable, from that one on
    VEC(Retraction) retractions;
    VEC(Specialisation) specialisations;
    RecentFacts recent;
} Simplifier;

// The result is good until the next call.
static inline BlockState *state_of(Simplifier *s, const IrBlock *block) {
    vec_reserve(&s->scratch, &s->blocks, (size_t)block->id + 1);
    return &s->blocks.items[block->id];
}

static inline FunctionStatus status_of(const Simplifier *s, const IrBlock *function) {
    return function->id < s->blocks.capacity ? s->blocks.items[function->id].status
                                             : FUNCTION_READY;
}

static inline void set_status(Simplifier *s, const IrBlock *function, FunctionStatus status) {
    state_of(s, function)->status = status;
}
