// lexer.h: from Helium source text to tokens.
#pragma once

#include "frontend/helium/syntax/token.h"

// Returns an array in `arena` that ends with TOKEN_END_OF_FILE. Reports nothing: what cannot be
// read becomes a TOKEN_ERROR, so that the parser reports all errors in the order of the text.
const Token *he_tokenise(Arena *arena, SymbolTable *symbols, const Source *source);

// NULL for a kind that has many spellings.
const char *he_token_spelling(TokenKind kind);
