// value.h: run-time values and the layout of objects.
//
//     integer       | 63-bit integer                      |1|
//     packed float  | the other 62 bits of a float       |10|
//     pointer       | address of an Object              |000|
//
//     Object        | count: 32 | tag: 16 | size: 16 |  `size` fields...
//
// No value is observably mutable, so objects form no cycles and counting reclaims them all.
#pragma once

#include <string.h>

#include "support/base.h"

typedef uint64_t Value;

typedef struct {
    int32_t count; // negative once it has stuck: the object is then never freed
    uint16_t tag;
    uint16_t size; // the number of fields, for tags up to TAG_FLOAT
    Value fields[];
} Object;

// Dups keep adding to a stuck count. Starting mid-range, it reaches zero once in 2^30 of them.
#define COUNT_STUCK (INT32_MIN / 2)

// Lower tags are constructors. Up to TAG_INSTANCE, every field is a value.
typedef enum {
    TAG_CLOSURE = 0xFFF0,
    TAG_INSTANCE,
    TAG_FLOAT,
    TAG_STRING,
    TAG_ARRAY,
    TAG_RESOURCE, // this and what follows are freed by the heap's owner
    TAG_FIBER,
    TAG_SEGMENT,
} Tag;

// Strings and arrays have spare capacity, so that one held uniquely can grow in place.
typedef struct {
    int32_t count;
    uint16_t tag, size;
    uint64_t length, capacity;
    char bytes[];
} String;

typedef struct {
    int32_t count;
    uint16_t tag, size;
    uint64_t length, capacity;
    Value items[];
} Array;

#define VALUE_UNIT ((Value)1) // also 0, False and the empty list

enum { VALUE_TAG_BITS = 3, PACKED_FLOAT_TAG = 2 };

ALWAYS_INLINE bool is_object(Value value) { return (value & VALUE_TAG_BITS) == 0; }
ALWAYS_INLINE bool is_int(Value value) { return value & 1; }
ALWAYS_INLINE bool is_packed_float(Value value) {
    return (value & VALUE_TAG_BITS) == PACKED_FLOAT_TAG;
}
ALWAYS_INLINE Value from_int(int64_t integer) { return (uint64_t)integer << 1 | 1; }
ALWAYS_INLINE int64_t as_int(Value value) { return (int64_t)value >> 1; }

ALWAYS_INLINE Value from_object(const void *object) { return (Value)object; }
ALWAYS_INLINE Object *as_object(Value value) { return (Object *)value; }
ALWAYS_INLINE String *as_string(Value value) { return (String *)value; }
ALWAYS_INLINE Array *as_array(Value value) { return (Array *)value; }

// An aligned address dressed as an immediate, so that counting passes it by.
ALWAYS_INLINE Value from_address(const void *address) { return (Value)address + 1; }
ALWAYS_INLINE void *as_address(Value value) { return (void *)(value - 1); }

// An unboxed float, as it is kept in a register or in the field of a TAG_FLOAT object.
ALWAYS_INLINE Value from_double(double real) {
    Value bits;
    memcpy(&bits, &real, sizeof bits);
    return bits;
}

ALWAYS_INLINE double as_double(Value bits) {
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}

// Floats tag themselves: two bits of the exponent are rotated into the place of the tag, after a
// bias that makes them 10 for the floats that programs mostly use. These are the magnitudes
//
//     below 2^-895, with the zeros;   from 2^-127 to below 2^129;   from 2^897, with the NaNs.
//
// Any other float is boxed, in a TAG_FLOAT object. So may these be: C functions give boxes, and
// bytecode before format 5 knows nothing else.
#define FLOAT_BIAS (((Value)1 << 59) + ((Value)1 << 61))
enum { FLOAT_ROTATION = 4 };

// The result stands for the unboxed float `bits` only if it `is_packed_float`.
ALWAYS_INLINE Value pack_float(Value bits) {
    Value biased = bits + FLOAT_BIAS;
    return biased << FLOAT_ROTATION | biased >> (64 - FLOAT_ROTATION);
}

ALWAYS_INLINE Value unpack_float(Value packed) {
    return (packed >> FLOAT_ROTATION | packed << (64 - FLOAT_ROTATION)) - FLOAT_BIAS;
}

// The unboxed float in a value, which is packed or boxed.
ALWAYS_INLINE Value unbox_float(Value value) {
    return UNLIKELY(is_object(value)) ? as_object(value)->fields[0] : unpack_float(value);
}

ALWAYS_INLINE double as_float(Value value) { return as_double(unbox_float(value)); }

ALWAYS_INLINE size_t object_bytes(uint32_t size) { return sizeof(Object) + size * sizeof(Value); }
ALWAYS_INLINE size_t array_bytes(size_t capacity) {
    return sizeof(Array) + capacity * sizeof(Value);
}

// A whole number of words, so that the bytes can be read a word at a time.
ALWAYS_INLINE size_t string_bytes(size_t capacity) {
    return (sizeof(String) + capacity + 7) & ~(size_t)7;
}
