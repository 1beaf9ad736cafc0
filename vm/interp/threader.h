// threader.h: rewrites bytecode into what the interpreter runs.
//
// An instruction becomes the address of its handler (two words), then its operands:
//
//     register      its offset in bytes from the top of the frame
//     label         its offset in bytes from this instruction
//     f             the same for the function's code, then the size of its frame in bytes
//     k g c p y     the value, or the address of the thing (two words)
//     s             the size of this frame in bytes, then the index of its map
//
// A call ends with `d` and `s`, so a return finds both just before the return address.
#pragma once

#include "vm/interp/forms.h"
#include "vm/machine.h"

enum { HANDLER_WORDS = 2, KEPT_FIELD = 0 }; // KEPT_FIELD is what NO_REGISTER becomes

// Sets every routine's entry, and the machine's `leave`, `thaw` and `halt`.
void thread_module(Machine *m, const void *const handlers[FORM_COUNT]);
