// edges.h: moving values to where a label or a callee expects them.
//
// The first edge to reach a label decides where its values are, and later ones conform. The start
// of a loop is arranged for what the loop does.
#pragma once

#include "vm/native/x64/places.h"

// The label to branch to in order to reach the bytecode at `target` from here. If values must move
// first, that is a piece of cold code.
Label *edge_to(Translator *t, int32_t target);

void jump_to(Translator *t, int32_t target);

// Starts the step, which is a jump's target, by falling into it if `falls_in`.
// Returns false if nothing leads there.
bool enter_step(Translator *t, bool falls_in);

// Loads the registers of a call's arguments. No value is where it was afterwards, except in slots.
void pass_arguments(Translator *t, const Operand *args);
