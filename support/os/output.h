// output.h: C streams for writing that lose nothing.
//
// Such a stream waits where its descriptor is non-blocking and full, and what it has buffered is
// written out when a signal interrupts the process.
#pragma once

#include <stdbool.h>
#include <stdio.h>

// Waits and tries again until all is written. Returns 0 or an `errno` value. Safe in a handler.
int write_fully(int descriptor, const char *bytes, size_t length);

// The stream owns the descriptor, and `fclose` closes both. It is line-buffered on a terminal.
FILE *output_open(int descriptor);

// Gives `stdout` and `stderr` such streams, for C libraries too. Comes before either is used.
void output_replace_standard_streams(void);

// Whether the last write to the stream found a pipe that nobody reads.
bool output_is_closed_pipe(const FILE *stream);

// From now on SIGINT, SIGTERM and SIGHUP write out every stream, and then end the process as they
// would have. A reader that takes nothing delays that by two seconds. An ignored signal stays
// ignored. The calling thread must be the one that writes, and must call `interrupts_uncatch`
// before it ends. A forked process writes out nothing, unless it calls this itself.
void interrupts_catch(void);
void interrupts_uncatch(void);

// For any other thread, which would only have to pass the signals on. `how` is as in `sigprocmask`.
void interrupts_mask(int how);

// A signal that arrives between these two takes effect at the second. They nest, and make no system
// call.
void interrupts_defer(void);
void interrupts_allow(void);
