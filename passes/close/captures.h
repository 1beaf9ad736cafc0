// captures.h: what each nested function needs from outside once it stands alone.
#pragma once

#include "ir/ir.h"

// What is known of a function that is about to be lifted.
typedef struct Lifted {
    IrBlock *block;
    const IrInstr *holder; // NULL for `main`
    IrValues captured;     // what it uses, and what the functions that it calls need
    uint32_t arity;        // as it was written
    bool is_clause;
    bool is_called; // directly, with all its arguments
    bool escapes;   // it is used as a value
    bool is_open;   // the survey is inside its group

    VEC(struct Lifted *) callers;   // they must supply what it captures
    VEC(struct Lifted *) referrers; // they must hold its closure, unless it captures nothing

    // For the rewriting.
    IrValue **locals; // its own variable for each of `captured`
    IrBlock *entry;   // the code of its closures
    IrValue *static_closure;
    uint32_t first_slot; // a clause's, in the instance
} Lifted;

typedef struct {
    Lifted *owner;
    bool is_top_level;   // `main` defines it, at most once
    bool is_only_global; // even `main` reads it from there
    uint32_t position;   // of its definition in `main`
    bool is_resumption;
    bool is_captured; // it is an instance, and a clause captures up to it
    uint32_t global;  // its number plus one, if it is kept in a global
    uint32_t slot;    // for the rewriting of a clause: its slot in the instance, plus one
} Home;

typedef struct {
    Arena arena;
    VEC(Lifted *) functions; // outer ones first
    Lifted **by_block;
    Home *homes; // by variable, and then an empty one for all that are made later
    uint32_t variable_count;
} Captures;

// Also numbers the program's globals: the top-level values that functions refer to.
void find_captures(Captures *captures, IrProgram *program);

static inline Lifted *lifted(const Captures *captures, const IrBlock *function) {
    return captures->by_block[function->id];
}
