// c_locale.h: text that is the same in whatever locale a C library has put the process.
#pragma once

#include <locale.h>

#include "support/base.h"

// Puts the calling thread in the "C" locale. Returns the locale that it had, for `uselocale`.
locale_t c_locale_enter(void);

// As the standard functions are in the "C" locale.
double c_strtod(const char *text, char **end);
int c_snprintf(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3);
const char *c_strerror(int error);
