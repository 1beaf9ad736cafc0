// js.h: the JavaScript back end, by selective translation to continuation-passing style.
//
// `styles.h` says which functions take a continuation, and `runtime/control.js` what one is.
#pragma once

#include "ir/ir.h"
#include "support/diagnostics.h"

// Writes a closed program, without explicit counting, as one script with its run-time library.
// Returns false after reporting the primitives that the library lacks.
bool js_emit(IrProgram *program, Diagnostics *diagnostics, FILE *out);
