// instances.h: implicit instances: finding them where they are used, and abstracting over them
// where a definition is generalised.
#pragma once

#include "frontend/helium/check/checker.h"

// Applies `function`, whose type is an instance arrow, to the one instance in scope that fits, or
// else to a new pending one. `span` is that of the function.
Typed he_supply_instance(Checker *c, Typed function, Span span);

// Applies it to `instance`, whose signature has been found to fit.
Typed he_apply_to_instance(Checker *c, Typed function, Typed instance, Span span);

// A definition that is being generalised.
typedef struct {
    Scope outer_scope;
    uint32_t pending_count;
} Generalisation;

Generalisation he_generalisation_begin(Checker *c, bool takes_instances);

// Gives each of `values` the pending instances that belong to the definition as its first
// parameters, and generalises their types. Returns those instances.
InstanceList he_generalisation_end(Checker *c, Generalisation generalisation, Typed *values,
                                   uint32_t count);

// The function from `instance` to `body`.
Core *he_instance_function(Checker *c, Instance instance, Core *body, Span span);
