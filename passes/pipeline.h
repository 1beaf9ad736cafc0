// pipeline.h: takes a program from a front end's IR to bytecode, or to JavaScript.
#pragma once

#include <stdio.h>

#include "passes/pass.h"
#include "support/diagnostics.h"
#include "vm/bytecode.h"

typedef struct {
    int level;
    bool is_disabled[PASS_COUNT];
    bool is_dumped[PASS_COUNT]; // to standard output, after each run of the pass
    bool verifies;              // the IR, after every pass
    bool times;                 // each pass, to standard error
    bool explains;              // each handler, to standard output
} PipelineOptions;

// Returns PASS_COUNT for an unknown name.
PassId pass_find(const char *name);
bool pass_is_optional(PassId pass);
void pass_list(FILE *out);

// Both return false after reporting what the target lacks. The module lives in the program's
// lasting arena.
bool pipeline_run(IrProgram *program, Diagnostics *diagnostics, const PipelineOptions *options,
                  Module *module);
bool pipeline_run_to_js(IrProgram *program, Diagnostics *diagnostics, PipelineOptions options,
                        FILE *out);
