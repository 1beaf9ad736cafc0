// backtrace.h: the frames and handlers around a failure, in bounded memory however deep it lies.
#pragma once

#include <stdio.h>

#include "support/base.h"

typedef enum { LINE_FUNCTION, LINE_HANDLER } BacktraceKind;

typedef struct {
    BacktraceKind kind;
    const char *name; // NULL for what is not shown
    const char *file; // NULL if the position is unknown, or in the library
    uint32_t line, column;
    uint64_t times;
} BacktraceLine;

enum { BACKTRACE_HEAD = 20, BACKTRACE_TAIL = 8 };

// A zeroed Backtrace is empty. Its strings must outlive it.
typedef struct {
    BacktraceLine lines[BACKTRACE_HEAD + BACKTRACE_TAIL]; // the tail is a ring
    uint64_t count, omitted;
} Backtrace;

// Adds the next line outwards.
void backtrace_add(Backtrace *backtrace, BacktraceLine line);

// The innermost line that is in the program's own code, or NULL.
const BacktraceLine *backtrace_culprit(const Backtrace *backtrace);

void backtrace_print(const Backtrace *backtrace, FILE *out);
