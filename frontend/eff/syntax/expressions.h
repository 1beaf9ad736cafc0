// expressions.h: parses expressions, as far to the right as they reach.
#pragma once

#include "frontend/eff/syntax/cursor.h"

Expr *eff_parse_expr(Parser *p);
Expr *eff_parse_let_body(Parser *p, Span start, Definition definition); // from `in` on
