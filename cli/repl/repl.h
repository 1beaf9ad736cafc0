// repl.h: `hvm repl`, which reads, runs and answers one command after another.
#pragma once

#include "cli/driver.h"
#include "vm/run.h"

typedef struct {
    bool is_eff;
    const char *path; // a file to load first, or NULL
    Engine *engine;
    RunOptions run;
} ReplOptions;

// Returns the exit status once the session is over.
int repl_run(Compilation *c, const ReplOptions *options);
