// policy.h: what is worth copying. All growth is charged to one budget for the whole program.
#pragma once

#include "passes/simplify/facts.h"

// Each takes a finished output function and its arguments, and pays for the copy if it agrees.
bool agrees_to_inline(Simplifier *s, IrBlock *function, IrValue *const *args);
bool agrees_to_inline_clause(Simplifier *s, IrBlock *clause);

// Whether it is a functor. Its members then know their arguments, as if written out by hand.
bool agrees_to_dissolve(Simplifier *s, const IrBlock *function);

// For an input label that only builds and leaves. A copy at each jump can reuse the cells that die
// on the way there, as the arms that a match shares would otherwise not.
bool agrees_to_copy_label(Simplifier *s, const IrBlock *label);

// For an input function. Unrolling halves its calls, and spares those that end at a base case.
bool agrees_to_unroll(const Simplifier *s, const IrBlock *function);

// Also chooses the arguments and the handler to fix, in `plan`.
bool agrees_to_specialise(Simplifier *s, IrBlock *function, IrValue *const *args,
                          Specialisation *plan);

// A clone in scope whose fixed arguments are these, or NULL.
const Specialisation *find_specialisation(const Simplifier *s, const IrBlock *function,
                                          IrValue *const *args);
