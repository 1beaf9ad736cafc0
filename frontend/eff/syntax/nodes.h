// nodes.h: making the nodes that several parts of the parser need.
#pragma once

#include "frontend/eff/syntax/cursor.h"

// `first` and `second` are its items, or NULL.
static inline Expr *eff_expr(Parser *p, ExprKind kind, Span span, Expr *first, Expr *second) {
    Expr *expr = arena_new(p->arena, Expr);
    expr->kind = kind;
    expr->span = span;
    if (first) vec_push(p->arena, &expr->items, first);
    if (second) vec_push(p->arena, &expr->items, second);
    return expr;
}

static inline Case *eff_case(Parser *p, Pattern *pattern, Expr *body) {
    Case *made = arena_new(p->arena, Case);
    *made = (Case){.pattern = pattern, .body = body};
    return made;
}
