// hashes.c: hashes of 31 bits. They use 32-bit arithmetic only, so that JavaScript computes the
// same ones cheaply. The steps are those of Appleby's MurmurHash3.
#include <math.h>

#include "vm/primitives/primitives.h"

static uint32_t rotate(uint32_t word, int count) { return word << count | word >> (32 - count); }
static uint32_t spread(uint32_t word) { return rotate(word * 0xCC9E2D51, 15) * 0x1B873593; }

// Makes each bit of the result depend on every bit of the state.
static Value finish(uint32_t state) {
    state = (state ^ state >> 16) * 0x85EBCA6B;
    state = (state ^ state >> 13) * 0xC2B2AE35;
    return from_int((state ^ state >> 16) >> 1);
}

static Value hash_bits(uint64_t bits) { return finish((uint32_t)bits ^ spread(bits >> 32)); }

PRIMITIVE(HASH_INT) { return hash_bits((uint64_t)as_int(args[0])); }

// The two zeros are equal, and the bits of a NaN differ between engines.
PRIMITIVE(HASH_FLOAT) {
    double real = as_double(args[0]);
    return hash_bits(real == 0 || isnan(real) ? 0 : args[0]);
}

static uint32_t little_endian(const unsigned char *bytes) {
    return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

PRIMITIVE(HASH_STRING) {
    const String *string = as_string(args[0]);
    const unsigned char *bytes = (const unsigned char *)string->bytes;
    size_t left = string->length;
    uint32_t state = 0;
    for (; left >= 4; left -= 4, bytes += 4)
        state = rotate(state ^ spread(little_endian(bytes)), 13) * 5 + 0xE6546B64;
    // A string's block is a whole number of words, so the last bytes can be read as one.
    if (left > 0) state ^= spread(little_endian(bytes) & ((1U << 8 * left) - 1));
    return finish(state ^ (uint32_t)string->length);
}
