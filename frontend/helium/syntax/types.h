// types.h: parsing the expressions that only denote types and effects.
#pragma once

#include "frontend/helium/syntax/cursor.h"

// The rest of an arrow type, from its `->` on. The type began at `start`.
Expr *he_parse_arrow(Parser *parser, Span start, ParamList params);

// From `handler of` on.
Expr *he_parse_handler_type(Parser *parser);

// A row or a single instance, as an EXPR_EFFECT that began at `start`.
Expr *he_parse_effect(Parser *parser, Span start);
