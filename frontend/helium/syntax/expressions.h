// expressions.h: parsing expressions, by precedence climbing.
#pragma once

#include "frontend/helium/syntax/cursor.h"

// An expression with no unbracketed operator looser than `level`. Any operand may be a `fn`, `let`,
// `if` or `handle`, which reaches as far right as it would on its own.
Expr *he_parse_expression(Parser *parser, Level level);
