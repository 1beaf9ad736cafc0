// patterns.h: parses patterns, and makes those that shorthands stand for.
#pragma once

#include "frontend/eff/syntax/cursor.h"

bool eff_starts_atom(const Token *token); // of a pattern or an expression
bool eff_starts_pattern(const Token *token);
Pattern *eff_parse_pattern(Parser *p);
Pattern *eff_parse_atomic_pattern(Parser *p);
Pattern *eff_name_pattern(Parser *p, Name name);
Pattern *eff_constant_pattern(Parser *p, const char *constructor, Span span);
