// decimal.h: integers as text, several times faster than `snprintf`.
#pragma once

#include "support/base.h"

enum { LONGEST_DECIMAL = sizeof "-9223372036854775808" - 1 };

// Writes `integer` so that it stops just before `end`, and returns where it starts.
static inline char *write_decimal(int64_t integer, char *end) {
    uint64_t rest = integer < 0 ? -(uint64_t)integer : (uint64_t)integer;
    do *--end = (char)('0' + rest % 10);
    while (rest /= 10);
    if (integer < 0) *--end = '-';
    return end;
}
