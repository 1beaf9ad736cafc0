// base.h: the standard headers and the few macros that every file uses.
#pragma once

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef enum {
    STATUS_OK = 0,
    STATUS_COMPILE_ERROR = 1, // also a program file that cannot be read
    STATUS_FATAL = 2,         // bad index, bad input, out of memory
    STATUS_RAISED = 3,        // the program called `runtimeError`
    STATUS_ASSERTION = 4,     // the program's `assert` failed
    STATUS_USAGE = 64,
    STATUS_INTERNAL = 70, // a fault in HVM itself
} ExitStatus;

// Reports a broken invariant of HVM itself and ends the process.
_Noreturn void internal_error(const char *format, ...) PRINTF_LIKE(1);

// Returns `memory`, the result of a system allocator; ends the process if it is NULL.
void *checked_memory(void *memory) __attribute__((returns_nonnull));
