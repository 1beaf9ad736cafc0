#include "frontend/helium/syntax/literals.h"

#include <math.h>
#include <string.h>

#include "support/c_locale.h"
#include "support/utf8.h"

#define GREATEST_INT ((UINT64_C(1) << 62) - 1)
#define ALL_INT_BITS ((UINT64_C(1) << 63) - 1)

enum { NOT_A_DIGIT = 16, BAD_ESCAPE = -1 };

static unsigned digit_value(char c) {
    if (is_digit(c)) return (unsigned)(c - '0');
    if (c >= 'a' && c <= 'f') return (unsigned)(c - 'a') + 10;
    if (c >= 'A' && c <= 'F') return (unsigned)(c - 'A') + 10;
    return NOT_A_DIGIT;
}

// Numbers

static const char *skip_digits(const char *at) {
    while (is_digit(*at)) at++;
    return at;
}

// Returns the end of `1.5`, `1e9` or `1.5e-9`, or NULL if no float starts here.
static const char *float_end(const char *start) {
    const char *whole_end = skip_digits(start), *at = whole_end;
    if (at[0] == '.' && is_digit(at[1])) at = skip_digits(at + 1);
    if (*at == 'e' || *at == 'E') {
        const char *exponent = at[1] == '+' || at[1] == '-' ? at + 2 : at + 1;
        if (is_digit(*exponent)) at = skip_digits(exponent);
    }
    return at == whole_end ? NULL : at;
}

static Token malformed_number(Scanner *scanner, const char *start) {
    skip_word(scanner);
    size_t length = (size_t)(scanner->at - start);
    const char *help = "numbers are written like 42, 0x2A, 0o52, 0b101010 or 4.2e1";
    if (memchr(start, '_', length))
        help = "digits cannot be grouped with `_`";
    else if (start[0] == '0' && skip_digits(start) == scanner->at)
        help = "a leading zero makes a number octal";
    return error_since(scanner, start, "malformed number", help);
}

static Token scan_float(Scanner *scanner, const char *end) {
    const char *start = scanner->at;
    scanner->at = end;
    if (is_word_character(*end)) return malformed_number(scanner, start);
    Token token = token_since(scanner, start, TOKEN_FLOAT);
    token.real = c_strtod(start, NULL);
    if (isinf(token.real))
        return error_since(scanner, start, "this number is too large for a Float", NULL);
    return token;
}

// Moves past `0x`, `0o` or `0b`.
static unsigned scan_radix(Scanner *scanner) {
    if (scanner->at[0] != '0') return 10;
    char mark = (char)(scanner->at[1] | ('a' - 'A'));
    if (mark != 'x' && mark != 'o' && mark != 'b') return 8;
    scanner->at += 2;
    return mark == 'x' ? 16 : mark == 'o' ? 8 : 2;
}

Token he_scan_number(Scanner *scanner, bool follows_minus) {
    const char *start = scanner->at, *end_of_float = float_end(start);
    if (end_of_float) return scan_float(scanner, end_of_float);

    unsigned radix = scan_radix(scanner);
    const char *digits = scanner->at;
    uint64_t limit = radix == 10 ? GREATEST_INT + follows_minus : ALL_INT_BITS, value = 0;
    bool is_too_large = false;
    for (unsigned digit; (digit = digit_value(*scanner->at)) < radix; scanner->at++) {
        is_too_large |= value > (limit - digit) / radix;
        value = value * radix + digit;
    }
    if (scanner->at == digits || is_word_character(*scanner->at))
        return malformed_number(scanner, start);
    if (is_too_large)
        return error_since(scanner, start, "this number is too large for an Int",
                           "an Int has 63 bits, so the greatest is 4611686018427387903");
    Token token = token_since(scanner, start, TOKEN_INT);
    token.integer = (int64_t)(value << 1) >> 1;
    return token;
}

// Characters and strings

static int scan_byte_code(Scanner *scanner, unsigned radix, int digits) {
    unsigned code = 0;
    for (; digits > 0; digits--, scanner->at++) {
        if (digit_value(*scanner->at) >= radix) return BAD_ESCAPE;
        code = code * radix + digit_value(*scanner->at);
    }
    return code <= UINT8_MAX ? (int)code : BAD_ESCAPE;
}

// Starts at a backslash, and returns the byte that the escape stands for or BAD_ESCAPE.
static int scan_escape(Scanner *scanner) {
    char letter = *++scanner->at;
    if (is_digit(letter)) return scan_byte_code(scanner, 10, 3);
    if (scanner->at == scanner->end) return BAD_ESCAPE;
    scanner->at += utf8_decode(scanner->at).length;
    switch (letter) {
    case 'n': return '\n';
    case 't': return '\t';
    case 'b': return '\b';
    case 'r': return '\r';
    case '\\':
    case '\'':
    case '"':
    case ' ': return letter;
    case 'x':
    case 'X': return scan_byte_code(scanner, 16, 2);
    case 'o':
    case 'O': return scan_byte_code(scanner, 8, 3);
    default: return BAD_ESCAPE;
    }
}

static Token bad_escape(const Scanner *scanner, const char *backslash) {
    return error_since(scanner, backslash, "invalid escape sequence",
                       "the escapes are \\\\ \\' \\\" \\n \\t \\b \\r, and for any byte up to 255 "
                       "\\065, \\x41 or \\o101");
}

// Takes in the closing quote, if it is on the same word, so that it opens nothing.
static Token malformed_character(Scanner *scanner, const char *start) {
    Utf8Character first = utf8_decode(start + 1);
    if (first.length > 1 && start[1 + first.length] == '\'') {
        scanner->at = start + first.length + 2;
        return error_since(scanner, start, "this character takes more than one byte",
                           "a Char is one byte; write a string instead, in double quotes");
    }
    scanner->at = start + 1;
    skip_word(scanner);
    if (is_lower(start[1]) && scanner->at[-1] != '\'')
        return error_since(scanner, start, "names that start with `'` are reserved",
                           "bind a type variable as in `{A : Type} -> A -> A`; "
                           "a character needs its closing quote, as in 'a'");
    return error_since(scanner, start, "a character literal holds exactly one character",
                       "a string is written in double quotes");
}

Token he_scan_character(Scanner *scanner) {
    const char *start = scanner->at++;
    int byte = (uint8_t)*scanner->at;
    if (scanner->at == scanner->end || byte == '\'' || byte == '\n')
        return malformed_character(scanner, start);
    if (byte != '\\') {
        scanner->at++;
    } else if ((byte = scan_escape(scanner)) == BAD_ESCAPE) {
        Token error = bad_escape(scanner, start + 1);
        if (*scanner->at == '\'') scanner->at++;
        return error;
    }
    if (*scanner->at != '\'') return malformed_character(scanner, start);
    scanner->at++;
    Token token = token_since(scanner, start, TOKEN_CHAR);
    token.integer = byte;
    return token;
}

// Returns the closing quote of the string that opens at `start`, or NULL.
static const char *string_end(const Scanner *scanner, const char *start) {
    for (const char *at = start + 1; at < scanner->end; at += *at == '\\' ? 2 : 1)
        if (*at == '"') return at;
    return NULL;
}

static Token decode_string(Scanner *scanner, const char *start, const char *end) {
    char *bytes = arena_alloc(scanner->arena, (size_t)(end - start));
    size_t length = 0;
    while (scanner->at < end) {
        const char *next = scanner->at;
        int byte = *next == '\\' ? scan_escape(scanner) : (uint8_t)*scanner->at++;
        if (byte == BAD_ESCAPE) return bad_escape(scanner, next);
        bytes[length++] = (char)byte;
    }
    scanner->at++;
    Token token = token_since(scanner, start, TOKEN_STRING);
    token.symbol = symbol_intern(scanner->symbols, bytes, length);
    return token;
}

Token he_scan_string(Scanner *scanner) {
    const char *start = scanner->at++, *end = string_end(scanner, start);
    Token token = end ? decode_string(scanner, start, end)
                      : error_since(scanner, start, "this string is never closed",
                                    "a string may span lines, so the missing `\"` may be that of "
                                    "an earlier one");
    scanner->at = end ? end + 1 : scanner->end;
    return token;
}
