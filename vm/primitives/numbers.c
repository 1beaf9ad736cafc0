// numbers.c: integers, characters, and the arithmetic of floats.
#include <inttypes.h>
#include <math.h>

#include "vm/primitives/primitives.h"

static Value compute(Runtime *runtime, Primitive primitive, const Value *args) {
    int64_t right = primitive_info[primitive].arity == 2 ? as_int(args[1]) : 0, result;
    if (!primitive_compute(primitive, as_int(args[0]), right, &result))
        runtime_fail(runtime, "division by zero");
    return from_int(result);
}

#define AS_COMPUTED(name, ...)                                                                     \
    PRIMITIVE(name) { return compute(runtime, PRIM_##name, args); }
INTEGER_PRIMITIVES(AS_COMPUTED)

// Doubling a factor makes the product overflow 64 bits just when the true one overflows 63.
PRIMITIVE(CHECKED_MUL) {
    int64_t doubled;
    if (__builtin_mul_overflow(2 * as_int(args[0]), as_int(args[1]), &doubled))
        runtime_fail(runtime, "the result overflows 63 bits");
    return from_int(doubled / 2);
}

PRIMITIVE(CHAR_OF_CODE) {
    int64_t code = as_int(args[0]);
    if (code < 0 || code > UINT8_MAX)
        runtime_fail(runtime, "%" PRId64 " is not a character code (0 to 255)", code);
    return args[0];
}

PRIMITIVE(BOX_FLOAT) { return float_new(&runtime->heap, as_double(args[0])); }
PRIMITIVE(UNBOX_FLOAT) { return unbox_float(args[0]); }
PRIMITIVE(FLOAT_ADD) { return from_double(as_double(args[0]) + as_double(args[1])); }
PRIMITIVE(FLOAT_SUB) { return from_double(as_double(args[0]) - as_double(args[1])); }
PRIMITIVE(FLOAT_MUL) { return from_double(as_double(args[0]) * as_double(args[1])); }
PRIMITIVE(FLOAT_DIV) { return from_double(as_double(args[0]) / as_double(args[1])); }
PRIMITIVE(FLOAT_SQRT) { return from_double(sqrt(as_double(args[0]))); }
PRIMITIVE(FLOAT_EQ) { return from_int(as_double(args[0]) == as_double(args[1])); }
PRIMITIVE(FLOAT_LT) { return from_int(as_double(args[0]) < as_double(args[1])); }
PRIMITIVE(FLOAT_LE) { return from_int(as_double(args[0]) <= as_double(args[1])); }
PRIMITIVE(FLOAT_OF_INT) { return from_double((double)as_int(args[0])); }
