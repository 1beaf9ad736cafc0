// tracer.h: runs a program on the cek machine, and describes what its handlers do.
#pragma once

#include "vm/cek/state.h"
#include "vm/cek/trace/dialect.h"
#include "vm/cek/trace/entry.h"

typedef struct {
    const Dialect *dialect;
    bool shows_steps; // every transition, too
    uint64_t limit;   // the program is stopped when it would make more entries than this
    TraceWriter *write;
    void *context; // for `write`
} TraceOptions;

typedef struct {
    int status;  // the program's exit status
    bool is_cut; // the limit stopped it
} TraceResult;

// What the program writes to standard output becomes entries. It is of no further use afterwards.
TraceResult trace_run(IrProgram *program, const SourceMap *sources, RunOptions run_options,
                      const TraceOptions *options);
