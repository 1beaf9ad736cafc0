// run.h: running a module on a bytecode engine, from loading it to the exit status.
#pragma once

#include "vm/machine.h"

// Runs the program of a loaded machine and gives its result, unless it stops through the runtime.
// Before it calls anything that can fail or exit, it leaves the frame's `sp` in the running fiber.
typedef Value Engine(Machine *m);

int run_module(const Module *module, Engine *engine, const RunOptions *options);

// Runs the latest module of an open machine, and gives its result, which the caller owns. If it
// ends by PRIM_PARK, the next module runs within the handlers that it has installed. Returns false
// if the program stopped instead, having reported any failure; the machine is then spoilt.
bool run_latest(Machine *m, Engine *engine, Value *result);
