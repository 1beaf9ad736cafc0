// cek.h: a small, slow machine over the IR as a front end built it. It is the oracle for the
// optimiser and the other engines, and shares only values and primitives with them.
#pragma once

#include "vm/cek/observer.h"

// Runs the program, which is of no further use afterwards. Returns the exit status.
int cek_run(IrProgram *program, const SourceMap *sources, const RunOptions *options);
int cek_run_observed(IrProgram *program, const SourceMap *sources, const RunOptions *options,
                     CekObserver *observer);
