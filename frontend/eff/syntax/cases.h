// cases.h: parses what binds patterns: cases, the clauses of handlers, functions and definitions.
// Each function starts after the keyword that introduces its phrase.
#pragma once

#include "frontend/eff/syntax/cursor.h"

Cases eff_parse_cases(Parser *p);
Handler *eff_parse_clauses(Parser *p);
Expr *eff_parse_function(Parser *p, const char *separator); // parameters, `separator`, body
Definition eff_parse_definition(Parser *p);
