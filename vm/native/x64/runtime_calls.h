// runtime_calls.h: what steps of every family ask of the runtime: primitives and statistics.
#pragma once

#include "vm/native/x64/edges.h"

// Calls a primitive on the bytecode registers `args`, and leaves its result in rax.
void call_primitive(Translator *t, Primitive primitive, const int32_t *args, int32_t site);

// Cold code that has the primitive report why it fails on operands 1 and 2. The site is operand 3.
Label *failure_of(Translator *t, Primitive primitive);

// Adds `amount` to a counter of the runtime, if statistics are wanted.
void count_statistic(Translator *t, Arg counter, Arg amount);
