// scanner.h: the lexer's place in the text, and the classes of characters.
#pragma once

#include "frontend/helium/syntax/token.h"

// The text ends with a NUL, so looking one character past any other is safe.
typedef struct {
    Arena *arena; // for tokens and their errors
    SymbolTable *symbols;
    const Source *source;
    const char *at, *end;
} Scanner;

static inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool is_lower(char c) { return (c >= 'a' && c <= 'z') || c == '_'; }
static inline bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }

static inline bool is_word_character(char c) {
    return is_lower(c) || is_upper(c) || is_digit(c) || c == '\'';
}

static inline void skip_word(Scanner *scanner) {
    while (is_word_character(*scanner->at)) scanner->at++;
}

// A token for the text from `start` up to the scanner's place.
static inline Token token_since(const Scanner *scanner, const char *start, TokenKind kind) {
    uint32_t offset = scanner->source->base + (uint32_t)(start - scanner->source->text);
    return (Token){.kind = kind, .span = {offset, offset + (uint32_t)(scanner->at - start)}};
}

static inline Token error_since(const Scanner *scanner, const char *start, const char *message,
                                const char *help) {
    Token token = token_since(scanner, start, TOKEN_ERROR);
    token.error = arena_copy(scanner->arena, &(LexicalError){message, help}, sizeof(LexicalError));
    return token;
}
