#include "support/base.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void internal_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    fputs("internal error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\nThis is a fault in HVM, not in your program.\n", stderr);
    va_end(arguments);
    _Exit(STATUS_INTERNAL);
}

void *checked_memory(void *memory) {
    if (memory) return memory;
    fflush(stdout);
    fputs("error: out of memory\n", stderr);
    _Exit(STATUS_FATAL);
}
