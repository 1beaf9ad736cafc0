// handlers.h: parsing handlers and the two forms that install them.
#pragma once

#include "frontend/helium/syntax/cursor.h"

// From `handler` to its `end`.
Expr *he_parse_handler(Parser *parser);

// "handle `a in e with h".
Expr *he_parse_handle(Parser *parser);

// What follows the `let` of "let handle `a with h".
Installation *he_parse_let_handle(Parser *parser);
