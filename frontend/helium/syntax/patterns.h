// patterns.h: parsing patterns. Infix constructors have the levels that they have in expressions.
#pragma once

#include "frontend/helium/syntax/cursor.h"

Pattern *parse_pattern(Parser *parser);

// A pattern that needs no parentheses as an argument.
bool starts_atomic_pattern(const Token *token);
Pattern *parse_atomic_pattern(Parser *parser);
