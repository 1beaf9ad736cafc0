// checker.h: what the parts of the checker share. Each leaves through `failure` on an error.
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

// check.c
void eff_checker_init(Checker *c, FrontendContext *context); // checks the library
void eff_check_commands(Checker *c, Commands commands);      // and adds them to the program
void eff_allow_shadowing(Checker *c);                        // of all that is declared by now

// sizes.c. A type that is too large is refused before any command runs.
_Noreturn void eff_refuse_large_type(Checker *c, Span span);
void eff_limit_size(Checker *c, Span span, Type *type);
void eff_note_printed(Checker *c, Span span, Type *type);
void eff_limit_printed_sizes(Checker *c); // once no variable can be solved any more

// declarations.c
Type *eff_built_in_type(Checker *c, const char *name);
Type *eff_annotation_type(Checker *c, const TypeExpr *written);
void eff_declare_types(Checker *c, TypeDeclarations group);
void eff_declare_effect(Checker *c, Effect *effect);

// patterns.c. `what` is "expression" or "pattern".
void eff_expect_type(Checker *c, Span span, const char *what, Type *actual, Type *expected);
Type *eff_literal_type(Checker *c, Literal literal);
const Member *eff_find_constructor(Checker *c, Name name, bool has_argument);
const Member *eff_find_field(Checker *c, Name label, const Member *first, bool **is_given);

// A type that `owner` declares, and through `instance` those of its members.
Type *eff_instantiate_declaration(Checker *c, TypeDeclaration *owner, Substitution *instance);

// Adds the pattern's variables to `bound`, but not yet to the scope.
void eff_check_pattern(Checker *c, Pattern *pattern, Type *expected, Variables *bound);
void eff_warn_about_coverage(Checker *c, Span span, Cases cases);

// expressions.c
void eff_bind(Checker *c, Variable *variable);
void eff_unbind_to(Checker *c, uint32_t shadowed_count);
void eff_check_expr(Checker *c, Expr *expr, Type *expected);
Variables eff_check_definition(Checker *c, const Definition *definition); // and binds them
