// sequences.c: strings and arrays. One that is held uniquely is updated in place.
#include <endian.h>
#include <inttypes.h>

#include "vm/primitives/decimal.h"
#include "vm/primitives/primitives.h"
#include "vm/profile/profile.h"

// An array this small keeps its room as it shrinks, so a stack that is often empty stays put.
enum { SMALL_CAPACITY = 16 };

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
    char digits[LONGEST_DECIMAL], *end = digits + sizeof digits;
    const char *start = write_decimal(as_int(args[0]), end);
    return string_from(&runtime->heap, start, (size_t)(end - start));
}

// Has room for that many bytes, which only makes it faster to add them.
PRIMITIVE(STRING_EMPTY) {
    return from_object(string_new(&runtime->heap, 0, (size_t)MAX(as_int(args[0]), 0)));
}

static __attribute__((noinline)) String *copy_string(Heap *heap, String *string, size_t extra) {
    // A unique string is probably an accumulator, so it gets room for more.
    size_t length = string->length, capacity = length + extra + (string->count == 1 ? length : 0);
    String *copy = string_new(heap, length, string_bytes(capacity) - sizeof(String));
    memcpy(copy->bytes, string->bytes, length);
    if (string->count > 1) profile_copy(((Runtime *)heap)->options.profile, COPY_STRING, length);
    value_drop(heap, from_object(string));
    return copy;
}

// Consumes `value`, and returns a unique string with the same bytes and room for `extra` more.
static String *writable_string(Heap *heap, Value value, size_t extra) {
    String *string = as_string(value);
    if (string->count == 1 && string->length + extra <= string->capacity) return string;
    return copy_string(heap, string, extra);
}

PRIMITIVE(STRING_APPEND) {
    const String *right = as_string(args[1]);
    size_t extra = right->length;
    String *result = writable_string(&runtime->heap, args[0], extra);
    memcpy(result->bytes + result->length, right->bytes, extra);
    result->length += extra;
    return from_object(result);
}

PRIMITIVE(STRING_PUSH) {
    char byte = (char)as_int(args[1]);
    String *result = writable_string(&runtime->heap, args[0], 1);
    result->bytes[result->length++] = byte;
    return from_object(result);
}

// Changes the case of the ASCII letters from `first` to `last`.
static Value flip_case(Heap *heap, Value value, char first, char last) {
    String *string = writable_string(heap, value, 0);
    for (char *byte = string->bytes, *end = byte + string->length; byte < end; byte++)
        *byte = (char)(*byte ^ (*byte >= first && *byte <= last ? 'a' - 'A' : 0));
    return from_object(string);
}

PRIMITIVE(STRING_LOWER) { return flip_case(&runtime->heap, args[0], 'A', 'Z'); }
PRIMITIVE(STRING_UPPER) { return flip_case(&runtime->heap, args[0], 'a', 'z'); }

PRIMITIVE(STRING_SLICE) {
    const String *string = as_string(args[0]);
    check_slice(runtime, "a string", string->length, as_int(args[1]), as_int(args[2]));
    return string_from(&runtime->heap, string->bytes + as_int(args[1]), (size_t)as_int(args[2]));
}

// The first `count` bytes, from 1 to 8, as a number that is ordered as they are.
static uint64_t leading_bytes(const String *string, size_t count) {
    uint64_t word;
    memcpy(&word, string->bytes, sizeof word);
    return be64toh(word) >> 8 * (sizeof word - count);
}

static Value order_of(uint64_t left, uint64_t right) {
    return from_int((left > right) - (left < right));
}

static __attribute__((noinline)) Value compare_bytes(const String *left, const String *right) {
    int order = memcmp(left->bytes, right->bytes, MIN(left->length, right->length));
    return order == 0 ? order_of(left->length, right->length) : from_int(order < 0 ? -1 : 1);
}

// Most comparisons are decided by the first word, which takes no call.
PRIMITIVE(STRING_COMPARE) {
    const String *left = as_string(args[0]), *right = as_string(args[1]);
    size_t common = MIN(left->length, right->length), count = MIN(common, sizeof(uint64_t));
    if (count > 0) {
        uint64_t first = leading_bytes(left, count), second = leading_bytes(right, count);
        if (first != second) return order_of(first, second);
    }
    return count == common ? order_of(left->length, right->length) : compare_bytes(left, right);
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

static Value byte_string(Runtime *runtime, unsigned char byte) {
    String *string = (String *)runtime->byte_strings[byte];
    if (string->length == 0) {
        *string = (String){COUNT_STUCK, TAG_STRING, .length = 1, .capacity = 1};
        string->bytes[0] = (char)byte;
    }
    return from_object(string);
}

PRIMITIVE(STRING_REPEAT) {
    size_t length = checked_length(runtime, "a string", args[0]);
    if (length == 1) return byte_string(runtime, (unsigned char)as_int(args[1]));
    String *string = string_new(&runtime->heap, length, length);
    memset(string->bytes, (int)as_int(args[1]), length);
    return from_object(string);
}

// Consumes `array`, and returns a unique one with `length` of its items from `start` on.
static Array *copy_array(Heap *heap, Array *array, size_t start, size_t length, size_t capacity) {
    Array *copy = array_new(heap, length, capacity);
    memcpy(copy->items, array->items + start, length * sizeof(Value));
    if (array->count == 1 && length == array->length)
        array->length = 0; // the items move, with their references
    else
        for (size_t i = 0; i < length; i++) value_dup(copy->items[i]);
    if (array->count != 1)
        profile_copy(((Runtime *)heap)->options.profile, COPY_ARRAY, length * sizeof(Value));
    value_drop(heap, from_object(array));
    return copy;
}

PRIMITIVE(ARRAY_EMPTY) { return from_object(array_new(&runtime->heap, 0, 0)); }

PRIMITIVE(ARRAY_MAKE) {
    size_t length = checked_length(runtime, "an array", args[0]);
    Array *array = array_new(&runtime->heap, length, length);
    Value item = args[1];
    // Four at a time become vector stores.
    size_t done = 0;
    for (; done + 4 <= length; done += 4)
        for (size_t i = 0; i < 4; i++) array->items[done + i] = item;
    for (; done < length; done++) array->items[done] = item;
    if (is_object(item))
        for (size_t i = 0; i < length; i++) object_dup(as_object(item));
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

Array *array_unshare(Heap *heap, Array *array) {
    return array->count == 1 ? array : copy_array(heap, array, 0, array->length, array->length);
}

PRIMITIVE(ARRAY_SET) {
    Array *array = as_array(args[0]);
    size_t index = checked_index(runtime, "an array", array->length, args[1]);
    array = array_unshare(&runtime->heap, array);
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

PRIMITIVE(ARRAY_APPEND) {
    Array *array = as_array(args[0]);
    const Array *back = as_array(args[1]);
    size_t start = array->length, length = start + back->length;
    if (back->length == 0) return args[0];
    if (array->count != 1 || length > array->capacity)
        array = copy_array(&runtime->heap, array, 0, start, MAX(length, start / 2 * 3));
    for (size_t i = start; i < length; i++) array->items[i] = value_dup(back->items[i - start]);
    array->length = length;
    return from_object(array);
}

PRIMITIVE(ARRAY_SLICE) {
    Array *array = as_array(args[0]);
    check_slice(runtime, "an array", array->length, as_int(args[1]), as_int(args[2]));
    size_t start = (size_t)as_int(args[1]), length = (size_t)as_int(args[2]);
    bool is_wasteful = array->capacity > SMALL_CAPACITY && length < array->capacity / 4;
    if (array->count != 1 || start != 0 || is_wasteful)
        return from_object(copy_array(&runtime->heap, array, start, length, length));
    while (array->length > length) value_drop(&runtime->heap, array->items[--array->length]);
    return from_object(array);
}
