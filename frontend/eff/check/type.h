// type.h: Hindley-Milner types, with levels for generalisation. Aliases never appear in them.
#pragma once

#include "frontend/eff/tree.h"

enum { LEVEL_GENERIC = INT32_MAX };

// Types share their parts, so a short program can make one that is too large to write out.
enum { MOST_TYPE_PARTS = 250000 };

struct Type {
    TypeKind kind;
    uint32_t visit;  // the last walk to have seen it
    Types arguments; // of an arrow: what it takes and what it gives
    TypeDeclaration *declaration;
    Type *solution;    // what it has been unified with
    Type *copy;        // made by that walk
    IrValue *printer;  // set by lowering, in the code that has one for it
    uint32_t parts;    // when written out, as last counted
    bool is_closed;    // known to have no variables, so that walks need not look inside
    bool is_printed;   // of a variable: a value of this type may reach `to_string`
    uint32_t level;    // of a variable: how many `let`s enclose the outermost place that sees it
    uint32_t position; // of a variable: in the namer that saw it last
};

// Walks visit a shared part once. A zeroed walker with an arena is ready, and must be the only one.
typedef struct {
    Arena *arena;
    uint32_t visit;
    Types variables; // those of the type that was surveyed last
} TypeWalker;

typedef enum { UNIFIED, UNIFY_CLASH, UNIFY_CYCLE, UNIFY_TOO_LARGE } Unification;

static inline Type *solved(Type *type) {
    while (type->solution) {
        if (type->solution->solution) type->solution = type->solution->solution;
        type = type->solution;
    }
    return type;
}

static inline bool is_built_in(Type *type, BuiltIn which) {
    const TypeDeclaration *declaration = solved(type)->declaration;
    return declaration && declaration->built_in == which;
}

Type *eff_type_variable(Arena *arena, uint32_t level);
Type *eff_compound_type(Arena *arena, TypeKind kind, Types arguments);
Type *eff_named_type(Arena *arena, TypeDeclaration *declaration, Types arguments);
Type *eff_arrow_type(Arena *arena, TypeKind kind, Type *from, Type *to);
IrRep eff_rep_of(Type *type);

// Whether it has more than MOST_TYPE_PARTS when written out.
bool eff_is_too_large(TypeWalker *w, Type *type);

// A failure may leave some variables solved.
Unification eff_unify(TypeWalker *w, Type *a, Type *b);

// Makes the variables above `level` generic, and adds the printed ones among them to `printed`.
// Returns whether there were any.
bool eff_generalise(TypeWalker *w, Type *type, uint32_t level, Types *printed);

// Brings them down to `level` instead, so that no `let` that they are visible in generalises them.
void eff_weaken(TypeWalker *w, Type *type, uint32_t level);

// Replaces each generic variable by a fresh one of `level`: in the result, and alike in the list
// `others`, whose old items are left as they were.
Type *eff_instantiate(TypeWalker *w, Type *type, uint32_t level, Types *others);

// A type from the declaration of `named`, with the arguments of that in place of the parameters.
Type *eff_specialise(TypeWalker *w, Type *declared, const Type *named);
