#include "frontend/helium/syntax/handlers.h"

#include "frontend/helium/syntax/names.h"
#include "frontend/helium/syntax/nodes.h"
#include "frontend/helium/syntax/parameters.h"
#include "frontend/helium/syntax/patterns.h"

static void parse_operation_head(Parser *parser, HandlerClause *clause) {
    clause->operation = he_parse_path(parser, "an operation, `return` or `finally`");
    if (!he_starts_atomic_pattern(parser->token)) {
        he_report_unexpected(parser, "a pattern for the operation's argument");
        report_help(parser->diagnostics, "every operation takes an argument, as in `| get () =>`");
        he_abandon(parser);
    }
    while (he_starts_atomic_pattern(parser->token))
        vec_push(parser->arena, &clause->arguments, he_parse_atomic_pattern(parser));
    clause->resumption =
        accept(parser, TOKEN_SLASH)
            ? he_parse_pattern(parser)
            : variable_pattern(parser, implied_name(parser, "resume", clause->operation.name.span));
}

static HandlerClause parse_clause(Parser *parser) {
    Span start = parser->token->span;
    HandlerClause clause = {.kind = accept(parser, TOKEN_RETURN)    ? CLAUSE_RETURN
                                    : accept(parser, TOKEN_FINALLY) ? CLAUSE_FINALLY
                                                                    : CLAUSE_OPERATION};
    if (clause.kind == CLAUSE_OPERATION)
        parse_operation_head(parser, &clause);
    else
        vec_push(parser->arena, &clause.arguments, he_parse_pattern(parser));
    clause.head = span_since(parser, start);
    he_expect(parser, TOKEN_FAT_ARROW);
    clause.body = parse_expr(parser);
    return clause;
}

static bool starts_clauses(const Token *token) {
    return token->kind == TOKEN_BAR || token->kind == TOKEN_END;
}

// From the keyword before the clauses to their `end`.
static Expr *parse_clauses(Parser *parser) {
    Expr *handler = NEW_NODE(parser, Expr, .kind = EXPR_HANDLER);
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    while (accept(parser, TOKEN_BAR))
        vec_push(parser->arena, &handler->handler, parse_clause(parser));
    handler->span = he_close_bracket(parser, bracket, TOKEN_END);
    return handler;
}

// A first clause without its bar reads as an expression, until its `=>`.
static Expr *parse_handler_value(Parser *parser, Level level) {
    Span start = parser->token->span;
    bool is_clause = at(parser, TOKEN_RETURN) || at(parser, TOKEN_FINALLY);
    Expr *handler = is_clause ? NULL : parse_at_level(parser, level);
    if (is_clause || at(parser, TOKEN_FAT_ARROW))
        he_fail_at(parser, start, "expected `|` before this clause",
                   "every clause of a handler starts with `|`, the first one too");
    return handler;
}

Expr *he_parse_handler(Parser *parser) {
    if (starts_clauses(parser->token + 1)) return parse_clauses(parser);
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    Expr *handler = parse_handler_value(parser, LEVEL_SEQUENCE);
    if (at(parser, TOKEN_THEN))
        he_fail_at(parser, parser->token->span, "handler stacks are not supported",
                   "nest one `handle` in another");
    he_close_bracket(parser, bracket, TOKEN_END);
    return handler;
}

static Installation *parse_optional_instance(Parser *parser) {
    Param binding = at(parser, TOKEN_INSTANCE) ? he_parse_instance_binding(parser) : (Param){0};
    return NEW_NODE(parser, Installation, .instance = binding.name,
                    .signature = binding.annotation);
}

// Closes `bracket`, the `handle`, with `with`, and parses the handler that follows.
static void parse_with(Parser *parser, Bracket bracket, Installation *installation) {
    he_close_bracket(parser, bracket, TOKEN_WITH);
    installation->is_inline = starts_clauses(parser->token);
    if (installation->is_inline) {
        parser->token--; // the `with` also opens the clauses
        installation->handler = parse_clauses(parser);
    } else {
        installation->handler = parse_handler_value(parser, LEVEL_ASSIGN);
    }
}

Expr *he_parse_handle(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    Installation *installation = parse_optional_instance(parser);
    if (installation->instance.symbol) he_expect(parser, TOKEN_IN);
    Expr *body = parse_expr(parser);
    parse_with(parser, bracket, installation);
    return NEW_NODE(parser, Expr, EXPR_HANDLE, span_since(parser, bracket.opener->span),
                    .handle = {installation, body});
}

Installation *he_parse_let_handle(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    Installation *installation = parse_optional_instance(parser);
    parse_with(parser, bracket, installation);
    return installation;
}
