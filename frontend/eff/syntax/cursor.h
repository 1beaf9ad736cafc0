// cursor.h: the parser's state, and taking tokens. A syntax error leaves through `failure`.
#pragma once

#include <string.h>

#include "frontend/eff/syntax/lexer.h"
#include "frontend/frontend.h"

typedef struct Parser {
    Arena *arena;
    SymbolTable *symbols;
    Failure *failure;
    const Token *next;
    uint32_t depth;
    bool is_library;                       // which may declare the built-in types
    Expr *(*parse_expr)(struct Parser *p); // for the parts that expressions are made of
} Parser;

static inline bool token_is(const Token *token, const char *text) {
    return token->text->text[0] == text[0] && strcmp(token->text->text, text) == 0;
}

static inline bool at(const Parser *p, const char *text) { return token_is(p->next, text); }

static inline bool skip(Parser *p, const char *text) {
    bool is_there = at(p, text);
    p->next += is_there;
    return is_there;
}

static inline _Noreturn void fail_expecting(Parser *p, const char *what) {
    if (p->next->kind == TOKEN_END)
        FAIL(p->failure, p->next->span, "expected %s, but the file ends", what);
    FAIL(p->failure, p->next->span, "expected %s, but found `%.40s`", what, p->next->text->text);
}

static inline void expect(Parser *p, const char *text) {
    if (!skip(p, text)) fail_expecting(p, arena_printf(p->arena, "`%s`", text));
}

static inline Name take_name(Parser *p) {
    const Token *token = p->next++;
    return (Name){token->text, token->span};
}

static inline Name expect_name(Parser *p, TokenKind kind, const char *what) {
    if (p->next->kind != kind) fail_expecting(p, what);
    return take_name(p);
}

// The label of a field, in a record, its pattern or its declaration; and then `separator`.
static inline Name expect_label(Parser *p, const char *separator) {
    Name label = expect_name(p, TOKEN_NAME, "a field");
    expect(p, separator);
    return label;
}

// Takes what follows a field, and tells whether another comes.
static inline bool has_next_field(Parser *p) {
    if (skip(p, ";") && !at(p, "}")) return true;
    expect(p, "}");
    return false;
}

// From `first` to the token last taken.
static inline Span since(const Parser *p, Span first) {
    return span_cover(first, p->next[-1].span);
}

// The caller restores `depth` when it is done. The outermost phrase is not nested.
static inline void descend(Parser *p) {
    if (p->depth++ > NESTING_LIMIT)
        FAIL(p->failure, p->next->span, "this is nested more than %d deep", NESTING_LIMIT);
}

// Whether a name comes next, which may be an operator in parentheses.
static inline bool at_value_name(const Parser *p) {
    return p->next->kind == TOKEN_NAME ||
           (at(p, "(") && p->next[1].kind == TOKEN_OPERATOR && !token_is(&p->next[1], "::") &&
            token_is(&p->next[2], ")"));
}

static inline Name expect_value_name(Parser *p) {
    if (!at_value_name(p)) fail_expecting(p, "a name");
    bool is_operator = skip(p, "(");
    Name name = take_name(p);
    p->next += is_operator;
    return name;
}
