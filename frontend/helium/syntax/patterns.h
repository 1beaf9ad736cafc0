// patterns.h: parsing patterns. Infix constructors have the levels that they have in expressions.
#pragma once

#include "frontend/helium/syntax/cursor.h"

Pattern *he_parse_pattern(Parser *parser);

// A pattern that needs no parentheses as an argument.
bool he_starts_atomic_pattern(const Token *token);
Pattern *he_parse_atomic_pattern(Parser *parser);
