// failure.h: how the parser and the checker stop at the first error.
#pragma once

#include <setjmp.h>

#include "support/diagnostics.h"

typedef struct {
    Diagnostics diagnostics; // holds the error, which may be shown only when the program runs
    jmp_buf escape;
} Failure;

// Records an error and leaves through `escape`.
#define FAIL(failure, ...)                                                                         \
    (report_error(&(failure)->diagnostics, __VA_ARGS__), longjmp((failure)->escape, 1))

// Passes on the error that a failure has recorded, if any.
static inline void report_failure(Diagnostics *to, const Diagnostics *recorded) {
    vec_each (error, &recorded->reported) report_error(to, error.span, "%s", error.text);
}
