// floats.c: the functions of libm, and floats to and from integers and text.
#include "vm/primitives/floats.h"

#include <math.h>
#include <stdlib.h>

#include "support/c_locale.h"
#include "vm/primitives/primitives.h"

PRIMITIVE(FLOAT_EXP) { return from_double(exp(as_double(args[0]))); }
PRIMITIVE(FLOAT_LOG) { return from_double(log(as_double(args[0]))); }
PRIMITIVE(FLOAT_POW) { return from_double(pow(as_double(args[0]), as_double(args[1]))); }
PRIMITIVE(FLOAT_SIN) { return from_double(sin(as_double(args[0]))); }
PRIMITIVE(FLOAT_COS) { return from_double(cos(as_double(args[0]))); }
PRIMITIVE(FLOAT_TAN) { return from_double(tan(as_double(args[0]))); }
PRIMITIVE(FLOAT_EXPM1) { return from_double(expm1(as_double(args[0]))); }
PRIMITIVE(FLOAT_LOG1P) { return from_double(log1p(as_double(args[0]))); }
PRIMITIVE(FLOAT_ASIN) { return from_double(asin(as_double(args[0]))); }
PRIMITIVE(FLOAT_ACOS) { return from_double(acos(as_double(args[0]))); }
PRIMITIVE(FLOAT_ATAN) { return from_double(atan(as_double(args[0]))); }
PRIMITIVE(FLOAT_ATAN2) { return from_double(atan2(as_double(args[0]), as_double(args[1]))); }
PRIMITIVE(FLOAT_FLOOR) { return from_double(floor(as_double(args[0]))); }
PRIMITIVE(FLOAT_ROUND) { return from_double(round(as_double(args[0]))); }

// The sign of a NaN depends on the processor, and printf would show it.
static double printable(double x) { return isnan(x) ? NAN : x; }

size_t float_write_exactly(char text[FLOAT_TEXT_SIZE], double x) {
    int length = 0;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        length = c_snprintf(text, FLOAT_TEXT_SIZE, "%.*g", digits, printable(x));
        if (c_strtod(text, NULL) == x) break;
    }
    bool looks_like_int = text[strspn(text, "-0123456789")] == '\0';
    if (looks_like_int) length += c_snprintf(text + length, sizeof ".0", ".0");
    return (size_t)length;
}

PRIMITIVE(STRING_OF_FLOAT) {
    char text[FLOAT_TEXT_SIZE];
    size_t length = float_write_exactly(text, as_double(args[0]));
    return string_from(&runtime->heap, text, length);
}

PRIMITIVE(FLOAT_FORMAT) {
    char text[FLOAT_TEXT_SIZE];
    int decimals = (int)MIN(MAX(as_int(args[0]), 0), MOST_DECIMALS);
    int length = c_snprintf(text, sizeof text, "%.*f", decimals, printable(as_double(args[1])));
    return string_from(&runtime->heap, text, (size_t)length);
}

PRIMITIVE(FLOAT_SIGNIFICANT) {
    char text[FLOAT_TEXT_SIZE];
    int digits = (int)MIN(MAX(as_int(args[0]), 1), MOST_DECIMALS);
    int length = c_snprintf(text, sizeof text, "%.*g", digits, printable(as_double(args[1])));
    return string_from(&runtime->heap, text, (size_t)length);
}

// Gives NaN unless the whole string is a decimal number.
PRIMITIVE(FLOAT_OF_STRING) {
    const String *string = as_string(args[0]);
    char *text = checked_memory(strndup(string->bytes, string->length)), *end;
    double x = c_strtod(text, &end);
    bool is_decimal = strspn(text, "+-.0123456789eE") == string->length;
    bool is_whole = end > text && *end == '\0';
    free(text);
    return from_double(is_decimal && is_whole ? x : NAN);
}

PRIMITIVE(INT_OF_FLOAT) {
    double x = as_double(args[0]);
    if (x >= -0x1p62 && x < 0x1p62) return from_int((int64_t)x);
    char text[FLOAT_TEXT_SIZE];
    float_write_exactly(text, x);
    runtime_fail(runtime, "%s does not fit in an Int", text);
}
