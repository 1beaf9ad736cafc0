// lowering.h: the state of lowering, and the library as it sees it. All code is emitted at the
// builder's place.
#pragma once

#include "frontend/eff/check/check.h"
#include "frontend/eff/check/type.h"
#include "frontend/eff/table.h"
#include "ir/builder.h"

typedef struct Lowering {
    Arena *arena;
    SymbolTable *symbols;
    IrBuilder b;
    const CheckedProgram *checked;

    // Those of expressions.h, through which calls, matches and handlers lower their parts.
    IrValue *(*lower_expr)(struct Lowering *l, const Expr *expr);
    void (*lower_to)(struct Lowering *l, const Expr *expr, IrBlock *label);
} Lowering;

static inline IrBuilder *at(Lowering *l, Span span) {
    l->b.span = span;
    return &l->b;
}

static inline IrValue *unit_value(Lowering *l) { return ir_integer(l->b.program, 0); }

static inline IrValue *text_value(Lowering *l, const char *text) {
    return ir_string(l->b.program, symbol_of(l->symbols, text));
}

// For a value that has just been defined.
static inline IrValue *typed(IrValue *value, Type *type) {
    return ir_sharpen(value, eff_rep_of(type));
}

// Here and in all of lowering, a result goes to `label`, or is returned if that is NULL.
static inline void deliver(Lowering *l, IrValue *value, IrBlock *label) {
    if (label)
        ir_jump(&l->b, label, &value, 1);
    else
        ir_return(&l->b, value);
}

static inline Meanings library_meanings(Lowering *l, const char *name) {
    return meanings_in(&l->checked->library_scope, symbol_of(l->symbols, name));
}

// One of the functions that the library defines for the compiler.
static inline IrValue *library_function(Lowering *l, const char *name) {
    return library_meanings(l, name).value->run_time.value;
}

static inline IrValue *call_library(Lowering *l, const char *name, IrValue *argument) {
    return ir_call(&l->b, library_function(l, name), &argument, 1);
}
