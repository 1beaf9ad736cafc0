// facts.h: what the simplifier knows about values at the place where it is building.
#pragma once

#include "passes/simplify/state.h"

// Facts hold until the scope that they were learnt in is left.
typedef struct {
    uint32_t retraction_count, specialisation_count;
    RecentFacts recent;
} FactScope;

FactScope facts_enter(const Simplifier *s);

// Forgets what was learnt since `scope`, and starts a new region.
void facts_leave(Simplifier *s, const FactScope *scope);

// The output value for a value that is being read.
IrValue *resolve(Simplifier *s, IrValue *value);

// Makes `value` the output for `variable`; each may sharpen what the other is known to be.
void replace_with(Simplifier *s, IrValue *variable, IrValue *value);

// A fresh output variable for `variable`.
IrValue *rename_variable(Simplifier *s, IrValue *variable);

void learn_arm(Simplifier *s, const IrValue *subject, const IrBlock *arm);
void learn_field(Simplifier *s, const IrInstr *load);

// Each returns NULL if the answer is not known.
IrBlock *known_arm(Simplifier *s, const IrValue *subject, const IrInstr *choice);
IrValue *known_field(Simplifier *s, const IrInstr *load);
StateFact *known_state(Simplifier *s, const IrValue *instance, uint32_t index);

void learn_state(Simplifier *s, StateFact fact);

// For common subexpressions: a primitive that has been placed, and an earlier result of its like.
void learn_result(Simplifier *s, const IrInstr *primitive);
IrValue *known_result(const Simplifier *s, const IrInstr *primitive);

static inline void forget_recent(Simplifier *s) { s->recent.count = s->recent.computed_count = 0; }

// The IR_INSTALL that binds the value, or NULL if it is no instance of a known handler.
IrInstr *known_handler(const IrValue *value);
