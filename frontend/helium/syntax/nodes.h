// nodes.h: constructors for the syntax nodes that several parts of the parser make.
#pragma once

#include "frontend/helium/syntax/cursor.h"

// Copies a node into the tree: NEW_NODE(parser, Expr, EXPR_NAME, span, .name = name).
#define NEW_NODE(parser, Type, ...)                                                                \
    ({                                                                                             \
        Type *node_ = arena_new((parser)->arena, Type);                                            \
        *node_ = (Type){__VA_ARGS__};                                                              \
        node_;                                                                                     \
    })

// A name that sugar stands for.
static inline Name implied_name(Parser *parser, const char *spelling, Span span) {
    return (Name){symbol_of(parser->symbols, spelling), span};
}

static inline Expr *name_expr(Parser *parser, Name name) {
    return NEW_NODE(parser, Expr, EXPR_NAME, name.span, .name = name);
}

static inline Expr *select_expr(Parser *parser, Expr *subject, Name member) {
    return NEW_NODE(parser, Expr, EXPR_SELECT, span_cover(subject->span, member.span),
                    .select = {subject, member});
}

static inline Expr *annotated_expr(Parser *parser, Span span, Expr *value, Expr *type) {
    return NEW_NODE(parser, Expr, EXPR_ANNOTATED, span, .annotated = {value, type});
}

// One `fn` for each parameter; the outermost starts at `start`.
static inline Expr *function_expr(Parser *parser, Span start, ParamList params, Expr *body) {
    for (uint32_t i = params.count; i-- > 0;) {
        Span span = span_since(parser, i == 0 ? start : params.items[i].span);
        body = NEW_NODE(parser, Expr, EXPR_FN, span, .fn = {&params.items[i], body});
    }
    return body;
}

static inline Pattern *variable_pattern(Parser *parser, Name name) {
    return NEW_NODE(parser, Pattern, PATTERN_VARIABLE, name.span, .variable = name);
}

static inline Pattern *annotated_pattern(Parser *parser, Pattern *pattern, Expr *type) {
    return NEW_NODE(parser, Pattern, PATTERN_ANNOTATED, span_cover(pattern->span, type->span),
                    .annotated = {pattern, type});
}
