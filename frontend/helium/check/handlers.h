// handlers.h: `handle` and `handler`.
#pragma once

#include "frontend/helium/check/elaborate.h"

Typed check_handle(Checker *c, const Installation *installation, const Body *body, Type *expected,
                   Span span);
Typed check_handler(Checker *c, const Expr *expr, Type *expected);

// Whether the handler is known to give the value of its body, when that finishes, unchanged.
bool passes_result_through(const Installation *installation);
