// target.h: what the native engine asks of the code generator for one processor.
// Code is written after what is there, and sealing it is left to the caller.
#pragma once

#include "vm/machine.h"
#include "vm/native/code_space.h"

typedef struct Target Target;

// Called by generated code on the first call of a routine; must translate it and return its entry.
typedef const void *Translate(Machine *m, Routine *routine);

// Writes the shared stubs, and fills in what the machine needs from its engine. The target lives in
// the machine's arena.
Target *target_start(Machine *m, CodeSpace *space, Translate *translate);

// Points every routine of the machine's latest module at a stub that calls `translate`.
void target_begin_module(Target *target);

// Writes the routine's code, makes it the entry, and redirects the calls that awaited it.
// Prints the code beside its bytecode to `listing` unless that is NULL.
void target_translate(Target *target, Routine *routine, FILE *listing);

// Runs the program on the fiber whose return address is at `sp`.
Value target_run(const Target *target, Value *sp);
