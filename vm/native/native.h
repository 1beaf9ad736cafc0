// native.h: the engine that translates each function to machine code when it is first called.
#pragma once

#include "vm/run.h"

// Returns NULL if the engine can run here, and otherwise the reason that it cannot.
// What follows needs it to be available.
const char *native_obstacle(void);

Engine run_natively;

// The steps of the back end that a function can be shown after.
typedef enum {
    STEP_LIFT,
    STEP_OPTIMISE,
    STEP_EXPAND,
    STEP_SELECT,
    STEP_ALLOCATE,
    STEP_EMIT, // the machine code, under the bytecode that it came from
    STEP_NONE,
} NativeStep;

static const char *const native_step_names[] = {"lift",     "optimise", "expand", "select",
                                                "allocate", "emit",     "none"};

// The allocator cannot do with fewer registers than an instruction has operands.
enum { FEWEST_REGISTERS = 4 };

// Translates every function, and prints each as it is after that step.
void disassemble_natively(const Module *module, const RunOptions *options, NativeStep shown,
                          FILE *out);
