// outcome.h: how a primitive tells the program that the system refused it.
//
// Such a primitive gives an outcome, which is an `Either Failure T` (lib/helium/Failure.he), and
// the library performs the effect. In C an error is an int: 0 for none, an `errno` value, or one of
// those below.
#pragma once

#include "vm/runtime.h"

// Programs see these as EBADF and EINVAL, with a more telling reason.
enum { ERROR_CLOSED = -1, ERROR_NUL_IN_PATH = -2, ERROR_NOT_AN_ADDRESS = -3 };

// What an action was applied to, such as a path.
typedef struct {
    const char *bytes;
    size_t length;
} Subject;

static inline Subject subject_of(Value string) {
    return (Subject){as_string(string)->bytes, as_string(string)->length};
}

const char *error_reason(int error);

// Consumes `result`.
Value outcome_success(Runtime *runtime, Value result);

// Success with `result`, or a failure to do `action` to `subject`. Consumes `result`.
Value outcome_of(Runtime *runtime, int error, const char *action, Subject subject, Value result);
