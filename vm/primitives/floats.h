// floats.h: floats as text.
#pragma once

#include <float.h>
#include <stddef.h>

enum {
    MOST_DECIMALS = 100,
    FLOAT_TEXT_SIZE = sizeof "-0." + DBL_MAX_10_EXP + MOST_DECIMALS,
};

// Writes 15 significant digits, or more if it takes more to read back as `x`, less trailing zeros.
// Returns their length; a NUL follows.
size_t float_write_exactly(char text[FLOAT_TEXT_SIZE], double x);
