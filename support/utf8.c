#include "support/utf8.h"

static uint32_t encoded_length(uint32_t code_point) {
    return code_point < 0x80 ? 1 : code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
}

Utf8Character utf8_decode(const char *text) {
    const Utf8Character invalid = {REPLACEMENT_CHARACTER, 1, false};
    uint8_t lead = (uint8_t)text[0];
    if (lead < 0x80) return (Utf8Character){lead, 1, true};
    if (lead < 0xC0 || lead > 0xF4) return invalid;

    uint32_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    uint32_t code_point = lead & (0x7FU >> length);
    for (uint32_t i = 1; i < length; i++) {
        if (!utf8_is_continuation(text[i])) return invalid;
        code_point = code_point << 6 | (text[i] & 0x3F);
    }
    bool is_surrogate = code_point >= 0xD800 && code_point <= 0xDFFF;
    if (is_surrogate || code_point > 0x10FFFF || encoded_length(code_point) != length)
        return invalid;
    return (Utf8Character){code_point, length, true};
}

uint32_t utf8_encode(uint32_t code_point, char *out) {
    static const uint8_t lead_marks[] = {0x00, 0xC0, 0xE0, 0xF0};
    uint32_t length = encoded_length(code_point);
    for (uint32_t i = length - 1; i > 0; i--, code_point >>= 6)
        out[i] = (char)(0x80 | (code_point & 0x3F));
    out[0] = (char)(lead_marks[length - 1] | code_point);
    return length;
}

uint32_t character_width(uint32_t code_point) {
    static const struct {
        uint32_t first, last, width;
    } ranges[] = {
        {0x0300, 0x036F, 0},   // combining accents
        {0x1100, 0x115F, 2},   // Hangul jamo
        {0x200B, 0x200F, 0},   // zero-width spaces and direction marks
        {0x20D0, 0x20FF, 0},   // combining marks for symbols
        {0x2E80, 0xA4CF, 2},   // CJK
        {0xAC00, 0xD7A3, 2},   // Hangul syllables
        {0xF900, 0xFAFF, 2},   // CJK compatibility
        {0xFE00, 0xFE0F, 0},   // variation selectors
        {0xFE30, 0xFE6F, 2},   // CJK punctuation
        {0xFEFF, 0xFEFF, 0},   // byte-order mark
        {0xFF01, 0xFF60, 2},   // full-width forms
        {0x1F300, 0x1FAFF, 2}, // emoji
        {0x20000, 0x3FFFD, 2}, // CJK extensions
    };
    for (size_t i = 0; i < COUNT_OF(ranges) && ranges[i].first <= code_point; i++)
        if (code_point <= ranges[i].last) return ranges[i].width;
    return 1;
}
