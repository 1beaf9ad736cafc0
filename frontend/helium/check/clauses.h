// clauses.h: the clauses of a handler. Their heads are read before the code that they handle is
// checked, since they tell its signature, and their bodies after it.
#pragma once

#include "frontend/helium/check/checker.h"

// Clauses that form one match.
typedef struct {
    CoreClauses *core;
    Span *heads;
    uint32_t count, checked;
    bool is_broken;
} ClauseGroup;

// A handler's clauses, sorted into groups.
typedef struct {
    const Expr *expr;
    Span span; // of the whole construct
    Type *signature;
    const Definition *definition; // NULL after an error
    struct ClauseHead *heads;     // by clause
    ClauseGroup on_return, finally, *operations;
    bool has_stray_clause;
    AllowedEffect effect; // of the clauses and the resumption, and of the body besides its instance
} Handler;

uint32_t he_count_clauses(const Expr *handler, HandlerClauseKind kind);

// Fills all of `h` but its effect. `signature` is what is known of the signature so far.
void he_read_heads(Checker *c, Handler *h, const Expr *expr, Type *signature, Span span);

// Checks the clauses of a handler around `body`, and adds its effect to the current one. If the
// handler passes the body's result through, that must already have the expected type.
Typed he_finish_handler(Checker *c, Handler *h, CoreVariable *instance, Typed body, Type *expected);
