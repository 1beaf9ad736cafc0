// type.h: Hindley-Milner types, with levels for generalisation. Aliases never appear in them.
#pragma once

#include "frontend/eff/tree.h"

enum { LEVEL_GENERIC = INT32_MAX };

// Types share their parts, so a short program can make one that is too large to walk.
enum { MOST_TYPE_PARTS = 250000 };

struct Type {
    TypeKind kind;
    Types arguments; // of an arrow: what it takes and what it gives
    TypeDeclaration *declaration;
    uint32_t position; // in the substitution or the namer that listed it last
    // The rest is for variables.
    Type *solution;
    uint32_t level;   // how many `let`s enclose the outermost place that can see it
    bool is_printed;  // a value of this type may reach `to_string`
    IrValue *printer; // set by lowering, in the code that is given one
};

// Generic variables and what replaces them. One that is not listed is replaced by a fresh variable
// of `level`, and then listed. So is each compound type, so that what was shared stays shared.
typedef struct {
    Types from, to;
    uint32_t level;
} Substitution;

typedef enum { UNIFIED, UNIFY_CLASH, UNIFY_CYCLE, UNIFY_TOO_LARGE } Unification;

// The variables that a text has mentioned so far, which are called 'a, 'b and so on.
typedef struct {
    Arena *arena;
    Types seen;
    bool marks_weak; // those that are not generic are written '_a
} TypeNamer;

static inline Type *solved(Type *type) {
    while (type->solution) {
        if (type->solution->solution) type->solution = type->solution->solution;
        type = type->solution;
    }
    return type;
}

Type *eff_type_variable(Arena *arena, uint32_t level);
Type *eff_compound_type(Arena *arena, TypeKind kind, Types arguments);
Type *eff_named_type(Arena *arena, TypeDeclaration *declaration, Types arguments);
Type *eff_arrow_type(Arena *arena, TypeKind kind, Type *from, Type *to);

// Whether it has more than MOST_TYPE_PARTS when written out. Generalising, weakening and writing a
// type take time in proportion to that number.
bool eff_is_too_large(Type *type);

// A failure may leave some variables solved.
Unification eff_unify(Type *a, Type *b);

// Makes the variables above `level` generic, and adds the printed ones among them to `printed`.
void eff_generalise(Arena *arena, Type *type, uint32_t level, Types *printed);

// Brings them down to `level` instead, so that no `let` that they are visible in generalises them.
void eff_weaken(Type *type, uint32_t level);

Type *eff_substitute(Arena *arena, Substitution *substitution, Type *type);
IrRep eff_rep_of(Type *type);
const char *eff_type_text(TypeNamer *namer, Type *type);
