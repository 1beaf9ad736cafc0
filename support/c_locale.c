#include "support/c_locale.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// glibc has one constant object for this locale, so nothing is allocated or need be freed.
static locale_t c_locale(void) { return checked_memory(newlocale(LC_ALL_MASK, "C", NULL)); }

locale_t c_locale_enter(void) { return uselocale(c_locale()); }

double c_strtod(const char *text, char **end) { return strtod_l(text, end, c_locale()); }

int c_snprintf(char *text, size_t size, const char *format, ...) {
    locale_t outer = c_locale_enter();
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, size, format, arguments);
    va_end(arguments);
    uselocale(outer);
    return length;
}

const char *c_strerror(int error) { return strerror_l(error, c_locale()); }
