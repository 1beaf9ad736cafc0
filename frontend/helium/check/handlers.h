// handlers.h: `handle` and `handler`.
#pragma once

#include "frontend/helium/check/elaborate.h"

Typed he_check_handle(Checker *c, const Installation *installation, const Body *body,
                      Type *expected, Span span);
Typed he_check_handler(Checker *c, const Expr *expr, Type *expected);

// Whether the handler is known to give the value of its body, when that finishes, unchanged.
bool he_passes_result_through(const Installation *installation);
