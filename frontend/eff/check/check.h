// check.h: resolves the names of an Eff program and infers its types, one command after another.
#pragma once

#include "frontend/eff/tree.h"
#include "frontend/frontend.h"

// What a name means in each name space.
typedef struct {
    Variable *value;
    TypeDeclaration *type;
    Member *constructor, *field;
    Effect *effect;
} Meanings;

typedef VEC(Meanings) Scope; // by the index of a symbol
typedef VEC(const Effect *) Effects;

typedef struct {
    Commands library;
    Commands commands; // those before the first error, with used files spliced in
    Effects effects;
    Effects performed; // once for each `perform`
    Scope library_scope;
    Diagnostics error; // the first one, if any
} CheckedProgram;

// Parses and checks the library and then `source`. Warnings go to the context's diagnostics.
CheckedProgram eff_check(FrontendContext *context, const Source *source);

static inline Meanings meanings_in(const Scope *scope, const Symbol *name) {
    return name->index < scope->count ? scope->items[name->index] : (Meanings){0};
}
