// lexer.h: the tokens of an Eff file.
#pragma once

#include "frontend/eff/failure.h"
#include "frontend/eff/tree.h"

typedef enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_CAPITALISED,
    TOKEN_TYPE_VARIABLE,
    TOKEN_LITERAL,
    TOKEN_OPERATOR,
    TOKEN_RESERVED, // a keyword or punctuation
} TokenKind;

typedef struct {
    TokenKind kind;
    Span span;
    const Symbol *text; // as written
    Literal literal;
} Token;

// The array ends with TOKEN_END, and lives in the arena of `symbols`.
const Token *eff_tokenise(SymbolTable *symbols, Failure *failure, const Source *source);

// As in `SessionLanguage`. It passes over errors, so that they spoil only their own command.
size_t eff_first_command_length(const char *text);
