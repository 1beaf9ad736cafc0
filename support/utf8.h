// utf8.h: code points, their UTF-8 form and their width on a terminal.
#pragma once

#include "support/base.h"

enum { UTF8_MAX_LENGTH = 4, REPLACEMENT_CHARACTER = 0xFFFD };

typedef struct {
    uint32_t code_point; // REPLACEMENT_CHARACTER if not valid
    uint32_t length;     // in bytes; 1 if not valid
    bool is_valid;
} Utf8Character;

// Decodes the character at `text`, which must be followed by a NUL at some point.
Utf8Character utf8_decode(const char *text);

// Writes at most UTF8_MAX_LENGTH bytes and returns how many.
uint32_t utf8_encode(uint32_t code_point, char *out);

// The columns that a terminal gives a printable character: 0, 1 or 2, whatever the locale.
uint32_t character_width(uint32_t code_point);

static inline bool utf8_is_continuation(char byte) { return (byte & 0xC0) == 0x80; }
