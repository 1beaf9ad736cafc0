// compile.h: the back end, from a bytecode function to machine code. docs/native.md has the whole.
#pragma once

#include "vm/native/backend.h"
#include "vm/native/native.h"

// Writes the routine's code, makes it the entry, and redirects the calls that awaited it. Prints
// the function to `out` as it is after the step that is `shown`.
void compile_routine(Backend *backend, Routine *routine, NativeStep shown, FILE *out);

// Writes one of the stubs that are wanted, and returns its name; or NULL if there is none.
const char *compile_next_stub(Backend *backend, NativeStep shown, FILE *out);
