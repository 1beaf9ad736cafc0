// pass.h: the passes. Each is one file, which opens with what it does and why that is safe.
#pragma once

#include "ir/ir.h"

// Columns: identifier, name, the lowest -O level that runs it, and a summary. A pass of level 0
// cannot be disabled. One without a summary has gone, and only its name is still accepted.
#define PASSES(X)                                                                                  \
    X(LOWER, "lower", 0, "the front end's translation to IR")                                      \
    X(DEEPEN, "deepen", 2, "make a shallow handler that only reinstalls itself a deep one")        \
    X(SEARCHING, "searching", 0, "express shallow handlers and lifts with deep handlers")          \
    X(FLATTEN, "flatten", 1, "merge curried functions, and curried calls")                         \
    X(LOOPS, "loops", 1, "turn self tail calls into loops")                                        \
    X(CONDITIONS, "conditions", 1, "branch on the operands of and, or and not")                    \
    X(SIMPLIFY, "simplify", 1, "fold constants, known constructors and known branches")            \
    X(INLINE, "inline", 1, "in simplify: inline functions and the clauses of known handlers")      \
    X(SPECIALISE, "specialise", 2, "in simplify: clone recursion for known closures and handlers") \
    X(RESOLVE, "resolve", 2, "spare operations their search where the handler is known")           \
    X(PARAMETERISE, "parameterise", 2, "give state-passing handlers state slots")                  \
    X(CLAUSES, "clauses", 0, "make clauses functions that capture explicitly")                     \
    X(IN_PLACE, "in-place", 1, "in clauses: capture only on the paths that need to")               \
    X(ELIMINATE, "eliminate", 2, "replace known handlers with jumps and variables")                \
    X(CPS, "cps", 2, "give a known many-shot handler closures as its continuations")               \
    X(FUSE, "fuse", 2, "let a loop compute the items of a list that is built only for it")         \
    X(UNBOX, "unbox", 2, "pass the fields of pairs and floats to labels, not their boxes")         \
    X(ACCUMULATE, "accumulate", 2, "turn recursion under +, *, and, or and xor into a loop")       \
    X(UNROLL_LOOPS, "unroll-loops", 2, NULL)                                                       \
    X(UNROLL, "unroll", 2, "inline a small recursive function into itself, once")                  \
    X(SHARE_CALLS, "share-calls", 2, "reuse the result of an identical pure call")                 \
    X(DEVIRTUALISE, "devirtualise", 2,                                                             \
      "access a slot directly where every handler does only that")                                 \
    X(SINK, "sink", 1, "move pure instructions into the branch that uses them")                    \
    X(CLOSE, "close", 0, "lift functions to the top level; make closures and globals")             \
    X(LONG_LISTS, "long-lists", 0, "gather the items of a long list as they are computed")         \
    X(WORKERS, "workers", 2, "pass and return the fields of pairs and floats in direct calls")     \
    X(REPRESENTATIONS, "representations", 1, "find values that need no counting")                  \
    X(TAKE_STATE, "take-state", 2, "keep a handler's state unshared while it is updated")          \
    X(TRMC, "trmc", 2, "turn recursion under a constructor into a loop")                           \
    X(TWINS, "twins", 2, "use one parameter for two that are always equal")                        \
    X(INVARIANTS, "invariants", 2, "read and unbox before a loop what it does not change")         \
    X(BORROW, "borrow", 2, "find parameters that need not be owned")                               \
    X(HOIST_READS, "hoist-reads", 2, "read an old value before it is updated, not after")          \
    X(TAKE_ITEMS, "take-items", 2, "take an item out of its array while it is updated")            \
    X(PERCEUS, "perceus", 0, "insert dup and drop")                                                \
    X(REUSE, "reuse", 1, "in perceus: build new objects in the cells of dying ones")

#define AS_ENUM(id, ...) PASS_##id,
typedef enum { PASSES(AS_ENUM) PASS_COUNT } PassId;
#undef AS_ENUM

typedef struct {
    IrProgram *program;
    const SourceMap *sources;
    bool is_enabled[PASS_COUNT];
    uint64_t growth_budget;          // instructions that inlining and specialising may still add
    uint64_t functor_budget;         // the same for the applications of functors
    struct Explanation *explanation; // NULL unless one was asked for
} PassContext;

typedef struct {
    bool spoils_census; // it added or removed uses, so the next pass needs a new census
    bool wants_round;   // what it did may give the passes of its phase more to do
} PassResult;

// A pass may rely on a census.
typedef PassResult Pass(PassContext *context);

// The result of a pass for which any change has both consequences.
static inline PassResult pass_progress(bool has_changed) {
    return (PassResult){.spoils_census = has_changed, .wants_round = has_changed};
}

Pass deepen_handlers, encode_searching, resolve_handlers, flatten_currying, make_loops,
    split_conditions, simplify, introduce_accumulators, share_calls, unroll_recursion,
    parameterise_handlers, lower_clauses, eliminate_handlers, pass_continuations, fuse_lists,
    unbox_parameters, sink_instructions, convert_closures, gather_long_lists, make_workers,
    infer_representations, take_state, recur_modulo_constructor, merge_twins, hoist_invariants,
    infer_borrowing, hoist_reads, hoist_reads_of_clauses, take_items, devirtualise_operations,
    insert_counting;

// Tells the explanation why each handler that is still there could not be eliminated.
void explain_remaining_handlers(const PassContext *context);
