// steps.h: the translation of each opcode. Each function handles a family, and returns false if
// the step is not in it.
#pragma once

#include "vm/native/x64/edges.h"

bool translate_arithmetic(Translator *t);
bool translate_branch(Translator *t);
bool translate_object(Translator *t);
bool translate_call(Translator *t);

// Sets the flags by comparing operand `first` with the next one. Returns the condition under which
// the step's test holds.
Condition compare_operands(Translator *t, int first);
