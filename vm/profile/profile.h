// profile.h: the time and the copies of one run, by line of the program's own source.
//
// A profiled module keeps the index of its current line in a global (instrument.h). So a sample or
// a copy costs one load, whatever the engine and however deep the stack, and a module that is not
// profiled contains nothing of this.
#pragma once

#include "gc/value.h"
#include "support/os/cpu_timer.h"
#include "vm/bytecode.h"

typedef enum { COPY_ARRAY, COPY_STRING, COPY_RESUMPTION, COPY_KIND_COUNT } CopyKind;

typedef struct {
    uint64_t count, bytes;
} Copies;

// A line, as part of one function of the source.
typedef struct {
    uint32_t function; // among the profile's
    const char *file;  // NULL for UNKNOWN_LINE
    uint32_t number;
    uint64_t intervals; // of the timer
    Copies copies[COPY_KIND_COUNT];
} ProfileLine;

enum { UNKNOWN_LINE }; // translating the first functions, and code that has no positions

typedef struct Profile {
    VEC(const char *) functions; // their names
    VEC(ProfileLine) lines;
    int32_t global; // that holds the current line

    const volatile Value *current; // that global, while the program runs
    CpuTimer timer;
    int timer_error; // an `errno` value if time could not be sampled
    uint64_t samples;
    double seconds;
} Profile;

// These go around the run of the instrumented module, on its thread.
void profile_start(Profile *profile, const Value *globals);
void profile_stop(Profile *profile);

// Counts a copy that was made because the original was shared. `profile` may be NULL.
static inline void profile_copy(Profile *profile, CopyKind kind, size_t bytes) {
    if (LIKELY(!profile) || bytes == 0) return;
    Copies *copies = &profile->lines.items[as_int(*profile->current)].copies[kind];
    copies->count++;
    copies->bytes += bytes;
}

// The same for the fibers of a resumption, given the copy.
struct Fiber;
void profile_resumption_copy(Profile *profile, const struct Fiber *copy);
