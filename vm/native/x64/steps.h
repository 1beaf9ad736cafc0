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

// Calls a primitive on the bytecode registers `args`, and leaves its result in rax.
void call_primitive(Translator *t, Primitive primitive, const int32_t *args, int32_t site);

// Cold code that has the primitive report why it fails on operands 1 and 2. The site is operand 3.
Label *failure_of(Translator *t, Primitive primitive);

// Adds `amount` to a counter of the runtime, if statistics are wanted.
void count_statistic(Translator *t, Arg counter, Arg amount);
