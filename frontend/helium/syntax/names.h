// names.h: parsing names, paths and literals. A name may take up to four tokens, as in `( - . )`.
#pragma once

#include "frontend/helium/syntax/cursor.h"

// The number of tokens in the name that starts at `token`; 0 if none does.
uint32_t name_length(const Token *token);

// The same for the names that a pattern binds: `x`, `this`, `(+)` and `( - . )`.
uint32_t variable_length(const Token *token);

// The name of a token that is a whole name by itself: a word, an instance or an infix operator.
static inline Name token_name(const Token *token) { return (Name){token->symbol, token->span}; }

Name prefix_operator_name(Parser *parser, const Token *token);

// `what` describes the name in an error: "a field name".
Name parse_name(Parser *parser, const char *what);
Path parse_path(Parser *parser, const char *what);

// `type`, `effect` and `module` are interchangeable. `effect [` and "effect `" start expressions.
bool at_type_keyword(const Parser *parser);

bool at_literal(const Parser *parser);
Literal parse_literal(Parser *parser);
