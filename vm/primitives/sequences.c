// sequences.c: strings and arrays. One that is held uniquely is updated in place.
#include <inttypes.h>

#include "vm/primitives/primitives.h"
#include "vm/profile/profile.h"

static size_t checked_index(Runtime *runtime, const char *kind, size_t length, Value index) {
    if ((uint64_t)as_int(index) >= length)
        runtime_fail(runtime, "index %" PRId64 " is outside %s of length %zu", as_int(index), kind,
                     length);
    return (size_t)as_int(index);
}

static size_t checked_length(Runtime *runtime, const char *kind, Value length) {
    if (as_int(length) < 0)
        runtime_fail(runtime, "%s cannot have length %" PRId64, kind, as_int(length));
    return (size_t)as_int(length);
}

static void check_slice(Runtime *runtime, const char *kind, size_t length, int64_t start,
                        int64_t count) {
    if (start < 0 || count < 0 || (uint64_t)(start + count) > length)
        runtime_fail(runtime,
                     "%" PRId64 " items from index %" PRId64 " are outside %s of length %zu", count,
                     start, kind, length);
}

PRIMITIVE(STRING_LENGTH) { return from_int((int64_t)as_string(args[0])->length); }

PRIMITIVE(STRING_GET) {
    const String *string = as_string(args[0]);
    size_t index = checked_index(runtime, "a string", string->length, args[1]);
    return from_int((unsigned char)string->bytes[index]);
}

PRIMITIVE(STRING_GET_SWAPPED) { return primitive_STRING_GET(runtime, (Value[]){args[1], args[0]}); }

PRIMITIVE(STRING_OF_INT) {
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRId64, as_int(args[0]));
    return string_from(&runtime->heap, digits, (size_t)length);
}

PRIMITIVE(STRING_APPEND) {
    String *left = as_string(args[0]), *result = left;
    const String *right = as_string(args[1]);
    size_t start = left->length, length = start + right->length;
    if (left->count != 1 || length > left->capacity) {
        // A unique string is probably an accumulator, so it gets room for more.
        result = string_new(&runtime->heap, length, left->count == 1 ? length + start : length);
        memcpy(result->bytes, left->bytes, start);
        if (left->count > 1) profile_copy(runtime->options.profile, COPY_STRING, start);
    }
    memcpy(result->bytes + start, right->bytes, length - start);
    result->length = length;
    if (result != left) value_drop(&runtime->heap, args[0]);
    return from_object(result);
}

PRIMITIVE(STRING_SLICE) {
    const String *string = as_string(args[0]);
    check_slice(runtime, "a string", string->length, as_int(args[1]), as_int(args[2]));
    return string_from(&runtime->heap, string->bytes + as_int(args[1]), (size_t)as_int(args[2]));
}

PRIMITIVE(STRING_COMPARE) {
    const String *left = as_string(args[0]), *right = as_string(args[1]);
    int order = memcmp(left->bytes, right->bytes, MIN(left->length, right->length));
    if (order == 0) order = (left->length > right->length) - (left->length < right->length);
    return from_int((order > 0) - (order < 0));
}

// Where the second string first occurs in the first from an index on, or -1. Takes linear time.
PRIMITIVE(STRING_SEARCH) {
    const String *text = as_string(args[0]), *part = as_string(args[1]);
    uint64_t start = (uint64_t)as_int(args[2]);
    if (start > text->length) return from_int(-1);
    const char *found =
        memmem(text->bytes + start, text->length - start, part->bytes, part->length);
    return from_int(found ? found - text->bytes : -1);
}

PRIMITIVE(STRING_REPEAT) {
    size_t length = checked_length(runtime, "a string", args[0]);
    String *string = string_new(&runtime->heap, length, length);
    memset(string->bytes, (int)as_int(args[1]), length);
    return from_object(string);
}

// Consumes `array`, and returns a unique one with `length` of its items from `start` on.
static Array *copy_array(Heap *heap, Array *array, size_t start, size_t length, size_t capacity) {
    Array *copy = array_new(heap, length, capacity);
    for (size_t i = 0; i < length; i++) copy->items[i] = value_dup(array->items[start + i]);
    if (array->count != 1)
        profile_copy(((Runtime *)heap)->options.profile, COPY_ARRAY, length * sizeof(Value));
    value_drop(heap, from_object(array));
    return copy;
}

PRIMITIVE(ARRAY_EMPTY) { return from_object(array_new(&runtime->heap, 0, 0)); }

PRIMITIVE(ARRAY_MAKE) {
    size_t length = checked_length(runtime, "an array", args[0]);
    Array *array = array_new(&runtime->heap, length, length);
    for (size_t i = 0; i < length; i++) array->items[i] = value_dup(args[1]);
    return from_object(array);
}

PRIMITIVE(ARRAY_LENGTH) { return from_int((int64_t)as_array(args[0])->length); }

PRIMITIVE(ARRAY_GET) {
    const Array *array = as_array(args[0]);
    return value_dup(array->items[checked_index(runtime, "an array", array->length, args[1])]);
}

PRIMITIVE(ARRAY_PEEK) {
    const Array *array = as_array(args[0]);
    uint64_t index = (uint64_t)as_int(args[1]);
    return value_dup(index < array->length ? array->items[index] : args[0]);
}

PRIMITIVE(CHECK_INDEX) {
    checked_index(runtime, "an array", (size_t)as_int(args[1]), args[0]);
    return VALUE_UNIT;
}

PRIMITIVE(ARRAY_SET) {
    Array *array = as_array(args[0]);
    size_t index = checked_index(runtime, "an array", array->length, args[1]);
    if (array->count != 1)
        array = copy_array(&runtime->heap, array, 0, array->length, array->length);
    Value old = array->items[index];
    array->items[index] = args[2];
    value_drop(&runtime->heap, old);
    return from_object(array);
}

PRIMITIVE(ARRAY_PUSH) {
    Array *array = as_array(args[0]);
    if (array->count != 1 || array->length == array->capacity)
        array = copy_array(&runtime->heap, array, 0, array->length, array->length / 2 * 3 + 4);
    array->items[array->length++] = args[1];
    return from_object(array);
}

PRIMITIVE(ARRAY_SLICE) {
    Array *array = as_array(args[0]);
    check_slice(runtime, "an array", array->length, as_int(args[1]), as_int(args[2]));
    size_t start = (size_t)as_int(args[1]), length = (size_t)as_int(args[2]);
    if (array->count != 1 || start != 0 || length < array->capacity / 4)
        return from_object(copy_array(&runtime->heap, array, start, length, length));
    while (array->length > length) value_drop(&runtime->heap, array->items[--array->length]);
    return from_object(array);
}
