// solve.h: giving unknowns their solutions, in a way that can be undone.
// A function here that returns false has said why in `t->mismatch`.
#pragma once

#include "frontend/helium/types/substitute.h"

// Everything solved between these two calls is undone unless `keep` is true. Attempts nest.
// `he_attempt_end` returns `keep`.
typedef struct {
    uint32_t trail_length, confined_count;
} Attempt;
Attempt he_attempt_begin(Types *t);
bool he_attempt_end(Types *t, Attempt attempt, bool keep);

// Records a mismatch and returns false.
bool types_fail(Types *t, Mismatch mismatch);

// Makes `target`, an unsolved unknown with its arguments, equal to `value`, as a function of those
// arguments that are variables. The value must be small, and may mention only what the target sees.
bool he_solve(Types *t, Type *target, Type *value);

// Solves `target` with no check, as a function that ignores its first `count` arguments.
void he_solve_ignoring(Types *t, Variable *target, uint32_t count, Type *value);

// Solves the unknown of `type` so that it depends only on the arguments that `keeps` selects.
void he_prune_arguments(Types *t, const Type *type, const bool *keeps);

// Whether all the rigid variables of `type` are in the scope or among the arguments of `target`.
bool he_unknown_sees(Types *t, const Type *target, Type *type);

// A new unknown in `scope`, raised over and applied to `arguments`; the result has kind `kind`.
Type *type_raised_unknown(Types *t, Scope scope, Type *const *arguments, uint32_t count,
                          const Kind *kind);

// Before `variable` is closed over in `type`: raises the unknowns that could still mention it.
void type_raise_over(Types *t, Type *type, Variable *variable);

// The innermost generalisation point around `scope` that takes instances, or NULL.
const GeneralisationPoint *he_instance_point(const Types *t, Scope scope);

// Opens a pending instance at the innermost such point, of which there must be one.
// Returns NULL if `signature` mentions a variable from inside that point.
Variable *he_pending_instance_new(Types *t, Type *signature, Span span);
