// names.h: parsing names, paths and literals. A name may take up to four tokens, as in `( - . )`.
#pragma once

#include "frontend/helium/syntax/cursor.h"

// The number of tokens in the name that starts at `token`; 0 if none does.
uint32_t he_name_length(const Token *token);

// The same for the names that a pattern binds: `x`, `this`, `(+)` and `( - . )`.
uint32_t variable_length(const Token *token);

// The name of a token that is a whole name by itself: a word, an instance or an infix operator.
static inline Name token_name(const Token *token) { return (Name){token->symbol, token->span}; }

Name he_prefix_operator_name(Parser *parser, const Token *token);

// `what` describes the name in an error: "a field name".
Name he_parse_name(Parser *parser, const char *what);
Path he_parse_path(Parser *parser, const char *what);

// `type`, `effect` and `module` are interchangeable. `effect [` and "effect `" start expressions.
bool he_at_type_keyword(const Parser *parser);

bool he_at_literal(const Parser *parser);
Literal he_parse_literal(Parser *parser);
