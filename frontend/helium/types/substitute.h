// substitute.h: reading types through solved unknowns, and replacing their variables.
#pragma once

#include "frontend/helium/types/type.h"

// The same type with no solved unknown at its root. Every traversal goes through this function,
// which is what uses up the fuel.
Type *type_resolve(Types *t, Type *type);

// Applies a type of higher kind, reducing it if it is a lambda.
Type *type_apply(Types *t, Type *function, Type *const *arguments, uint32_t count);

// The error has kind Type.
const Kind *type_kind(Types *t, Type *type);

// How a value of this type is represented.
IrRep type_rep(Types *t, Type *type);

// What is left of `type` after all its arrows and universal quantifiers; it is resolved.
Type *type_final_result(Types *t, Type *type);

// The rigid variable that `type` is another way to write, or NULL.
Variable *type_as_variable(Types *t, Type *type);

// The distinct parts of an effect, none of them a row or a solved unknown. It sets `t->mark` anew,
// and marks the variables of those that have no arguments.
TypeList he_effect_items(Types *t, Type *effect);

// An effect has an item for each handler around it, and is listed at every call. So a list that is
// no longer needed may be released, for these two functions to use again.
TypeList he_empty_list(Types *t);
void he_release_list(Types *t, TypeList list);

// Whether `variable` is free in `type`.
bool type_mentions(Types *t, Type *type, const Variable *variable);

// Sets `t->mark` anew and marks each variable and unknown in `type`. Returns the unknowns.
VariableList type_mark_variables(Types *t, Type *type);

// A simultaneous replacement of rigid variables. It lives in the variables themselves, so it must
// be applied before another is set up for any of them.
typedef struct {
    Types *t;
    uint32_t id;
} Substitution;

Substitution substitution_new(Types *t);
void substitution_set(Substitution s, Variable *variable, Type *replacement);

// The result has no solved unknowns, and all its binders have new variables.
Type *he_substitute(Substitution s, Type *type);

// The body of `binder`, with `argument` for its variable.
Type *type_enter(Types *t, const Type *binder, Type *argument);

// These take the binders with the given tag off the front of `type`, at most `limit` of them. The
// first puts unknowns for their variables. The second puts newly opened variables, and adds them to
// `opened` unless that is NULL.
enum { ALL_BINDERS = INT32_MAX };
Type *type_instantiate(Types *t, Type *type, TypeTag tag, uint32_t limit);
Type *type_open(Types *t, Type *type, TypeTag tag, uint32_t limit, VariableList *opened);
