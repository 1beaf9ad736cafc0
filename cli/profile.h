// profile.h: `hvm run --profile`.
#pragma once

#include "cli/driver.h"
#include "vm/run.h"

// Runs a source or bytecode file, reports on standard error, and returns the run's exit status.
int run_profiled(Compilation *c, const char *path, Engine *engine, RunOptions options);
