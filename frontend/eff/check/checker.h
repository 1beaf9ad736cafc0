// checker.h: the checker's state. Every part of the checker leaves through `failure` on an error.
#pragma once

#include "frontend/eff/check/check.h"
#include "frontend/eff/check/type.h"
#include "frontend/eff/failure.h"

typedef struct {
    const Symbol *name;
    Variable *variable; // what it meant before; may be NULL
} Shadowed;

typedef struct {
    const Symbol *name;
    Type *type;
} NamedVariable;

typedef VEC(NamedVariable) NamedVariables;

typedef struct {
    Span span;
    Type *type;
} PrintedType;

typedef struct {
    FrontendContext *context;
    Arena *arena;
    Failure failure;
    CheckedProgram program;
    TypeWalker walker;
    Type *built_in[BUILT_IN_COUNT]; // without their arguments
    Scope scope;
    Scope shadowable;              // the declarations that may be repeated
    VEC(Shadowed) shadowed;        // a stack, by which scopes are left
    NamedVariables type_variables; // of the annotations or the declaration in hand
    VEC(PrintedType) printed;      // those for which lowering writes a printer
    uint32_t level;
    uint32_t use_depth;
    bool is_in_library, has_quit;
} Checker;

// The pointer is good until the next call.
static inline Meanings *meanings_of(Checker *c, const Symbol *name) {
    vec_reserve(c->arena, &c->scope, (size_t)name->index + 1);
    c->scope.count = MAX(c->scope.count, name->index + 1);
    return &c->scope.items[name->index];
}

static inline Type *fresh_type(Checker *c) { return eff_type_variable(c->arena, c->level); }
