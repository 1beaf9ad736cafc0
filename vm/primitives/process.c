// process.c: what surrounds the process: arguments, the environment, clocks and entropy.
#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "support/c_locale.h"
#include "vm/primitives/primitives.h"
#include "vm/primitives/values.h"

static Value list_of_texts(Runtime *runtime, char *const *texts, size_t count) {
    Value list = VALUE_NIL;
    while (count-- > 0) list = value_cons(runtime, value_of_text(runtime, texts[count]), list);
    return list;
}

PRIMITIVE(ARGUMENTS) {
    const RunOptions *options = &runtime->options;
    return list_of_texts(runtime, options->arguments, (size_t)options->argument_count);
}

// A list of "NAME=VALUE".
PRIMITIVE(ENVIRONMENT) {
    size_t count = 0;
    while (environ && environ[count]) count++;
    return list_of_texts(runtime, environ, count);
}

static Value seconds_on(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return from_double((double)time.tv_sec + (double)time.tv_nsec / 1e9);
}

PRIMITIVE(WALL_CLOCK) { return seconds_on(CLOCK_REALTIME); }
PRIMITIVE(MONOTONIC_CLOCK) { return seconds_on(CLOCK_MONOTONIC); }

// Draws again from the last, partial run of `bound` numbers, which would favour small results.
PRIMITIVE(RANDOM_BELOW) {
    uint64_t bound = (uint64_t)MAX(as_int(args[0]), 1), bits;
    do
        if (getentropy(&bits, sizeof bits) != 0)
            runtime_fail(runtime, "cannot draw a random number: %s", c_strerror(errno));
    while (bits >= UINT64_MAX - UINT64_MAX % bound);
    return from_int((int64_t)(bits % bound));
}
