// result.h: the code that prints a program's result.
#pragma once

#include "frontend/algeff/data.h"

// The code prints `value` in Racket's notation, and a newline.
void algeff_emit_print(Emitter *e, IrValue *value, AlgeffType *type);
