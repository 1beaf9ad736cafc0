// printer.h: the low-level IR as text.
#pragma once

#include <stdio.h>

#include "vm/native/lir/lir.h"

// Once registers are allocated, it shows them and the moves, by the target's `register_names`.
void lir_print(const LirFunction *f, const char *const *register_names, FILE *out);
