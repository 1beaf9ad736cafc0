// lowering.h: what the parts of lowering share. Each emits at the builder's place.
#pragma once

#include "frontend/eff/check/check.h"
#include "frontend/eff/check/type.h"
#include "frontend/eff/table.h"
#include "ir/builder.h"

typedef struct {
    Arena *arena;
    SymbolTable *symbols;
    IrBuilder b;
    const CheckedProgram *checked;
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
    if (ir_is_variable(value) && value->rep == REP_ANY) value->rep = eff_rep_of(type);
    return value;
}

// Here and below, a result goes to `label`, or is returned if that is NULL.
static inline void deliver(Lowering *l, IrValue *value, IrBlock *label) {
    if (label)
        ir_jump(&l->b, label, &value, 1);
    else
        ir_return(&l->b, value);
}

static inline Meanings library_meanings(Lowering *l, const char *name) {
    return meanings_in(&l->checked->library_scope, symbol_of(l->symbols, name));
}

static inline bool is_built_in(Lowering *l, Type *type, const char *name) {
    return solved(type)->declaration == library_meanings(l, name).type;
}

// One of the functions that the library defines for the compiler.
static inline IrValue *library_function(Lowering *l, const char *name) {
    return library_meanings(l, name).value->run_time.value;
}

static inline IrValue *call_library(Lowering *l, const char *name, IrValue *argument) {
    return ir_call(&l->b, library_function(l, name), &argument, 1);
}

// expressions.c
IrValue *eff_lower_expr(Lowering *l, const Expr *expr);
void eff_lower_to(Lowering *l, const Expr *expr, IrBlock *label);
void eff_lower_definition(Lowering *l, const Definition *definition);
IrValue *eff_tuple(Lowering *l, IrValue *const *components, uint32_t count);
IrValue *eff_component(Lowering *l, IrValue *tuple, uint32_t count, uint32_t index);

// calls.c
IrValue *eff_lower_variable(Lowering *l, const Expr *use);
IrValue *eff_lower_application(Lowering *l, const Expr *application);

// matches.c. The clauses of an effect have two subjects, and other cases one.
typedef enum { MISMATCH_CASES, MISMATCH_PATTERN } Mismatch; // chooses the run-time error
bool eff_is_irrefutable(const Pattern *pattern);
void eff_lower_pattern(Lowering *l, const Pattern *pattern, IrValue *subject);
void eff_lower_cases(Lowering *l, Cases cases, IrValue *const *subjects, Mismatch mismatch,
                     IrBlock *label);

// handlers.c
IrValue *eff_lower_handler(Lowering *l, const Expr *handler);
void eff_lower_with(Lowering *l, const Expr *with, IrBlock *label);
IrValue *eff_lower_check(Lowering *l, const Expr *check);
IrInstr *eff_top_level_handler(Lowering *l); // the caller fills its body

// printers.c. A printer is a function from a value to its text.
void eff_define_printers(Lowering *l, TypeDeclarations group);
IrValue *eff_show(Lowering *l, Type *type, IrValue *value);
IrValue *eff_show_after(Lowering *l, const char *prefix, Type *type, IrValue *value);
IrValue *eff_printers(Lowering *l, Types types); // as a tuple

// Makes the tuple `printers` those of `variables`, until `eff_forget_printers`.
void eff_receive_printers(Lowering *l, Types variables, IrValue *printers);
void eff_forget_printers(Types variables);
