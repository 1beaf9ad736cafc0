// unify.h: equality of types and inclusion of effects, by solving unknowns.
// After a failure `t->mismatch` says why, and some unknowns may have been solved.
#pragma once

#include "frontend/helium/types/solve.h"

// The two must have the same kind.
bool he_unify(Types *t, Type *found, Type *expected);

// Leaves no trace if it fails.
bool he_try_unify(Types *t, Type *found, Type *expected);

// Makes `effect` part of `allowed`. Each rigid part must be there already, or is added to an
// unknown of `allowed`. Each unknown becomes, greedily, as much of `allowed` as it can see.
bool he_effect_fit(Types *t, Type *effect, Type *allowed);

// A new unknown effect that is later to be fitted into `allowed`. If that is closed, the unknown
// refuses at once what would not fit, so that the error is reported where the effect arises.
Type *he_effect_unknown_within(Types *t, Type *allowed);

// Solves `unknown` as an arrow, instance arrow or handler with new unknowns for parts.
Type *type_shape_unknown(Types *t, Type *unknown, TypeTag tag);
