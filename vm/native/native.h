// native.h: the engine that translates each function to machine code when it is first called.
#pragma once

#include "vm/run.h"

// Returns NULL if the engine can run here, and otherwise the reason that it cannot.
// What follows needs it to be available.
const char *native_obstacle(void);

Engine run_natively;

// Translates every function, and prints the machine code beside the bytecode.
void disassemble_natively(const Module *module, FILE *out);
