// generalise.h: what happens to a type when it leaves a definition or a scope.
#pragma once

#include "frontend/helium/types/type.h"

// Starts and ends a generalisation point; they nest. After `he_point_end`, the pending instances
// whose scope is at least the point's `base` are its own, and the others have moved outwards.
void he_point_begin(Types *t, bool takes_instances);
GeneralisationPoint he_point_end(Types *t);

// Quantifies each of `types` over its unknowns that were born in the ended point and stayed there.
// An effect that occurs only covariantly becomes empty instead.
void types_generalise(Types *t, GeneralisationPoint point, Type **types, uint32_t count);

// Hides those of `variables` that occur in `type`, as its abstract parts.
Type *type_pack(Types *t, Type *type, Variable *const *variables, uint32_t count);

// A supertype of `type` without `instance`, which is dropped from the effects that `type` accepts.
// Returns NULL if it occurs anywhere else.
Type *type_avoid(Types *t, Type *type, Variable *instance);
