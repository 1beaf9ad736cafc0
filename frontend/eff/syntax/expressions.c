// expressions.c: parses expressions, with operators by precedence climbing.
#include "frontend/eff/syntax/expressions.h"

#include "frontend/eff/syntax/cases.h"
#include "frontend/eff/syntax/nodes.h"
#include "frontend/eff/syntax/patterns.h"
#include "frontend/eff/syntax/types.h"

typedef enum {
    LEVEL_NONE,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_COMPARE,
    LEVEL_APPEND,
    LEVEL_CONS,
    LEVEL_ADD,
    LEVEL_MULTIPLY,
    LEVEL_POWER,
} Level;

static Expr *parse_tuple(Parser *p);

// Nodes

static Expr *named(Parser *p, ExprKind kind, Name name, Expr *item) {
    Expr *expr =
        eff_expr(p, kind, item ? span_cover(name.span, item->span) : name.span, item, NULL);
    expr->name = name;
    return expr;
}

static Expr *constant(Parser *p, const char *constructor, Span span) {
    return named(p, EXPR_CONSTRUCTOR, (Name){symbol_of(p->symbols, constructor), span}, NULL);
}

static Expr *cons(Parser *p, Expr *head, Expr *tail) {
    Expr *list = constant(p, "::", since(p, head->span));
    vec_push(p->arena, &list->items, eff_expr(p, EXPR_TUPLE, list->span, head, tail));
    return list;
}

static Expr *conditional(Parser *p, Span span, Expr *condition, Expr *yes, Expr *no) {
    Expr *match = eff_expr(p, EXPR_MATCH, span, condition, NULL);
    Span place = condition->span;
    vec_push(p->arena, &match->cases, eff_case(p, eff_constant_pattern(p, "true", place), yes));
    vec_push(p->arena, &match->cases, eff_case(p, eff_constant_pattern(p, "false", place), no));
    return match;
}

static Expr *call(Parser *p, Name function, Span start, Expr *argument) {
    return eff_expr(p, EXPR_APPLY, since(p, start), named(p, EXPR_VARIABLE, function, NULL),
                    argument);
}

// Atoms

static Expr *parse_list(Parser *p, Span start) {
    if (skip(p, "]")) return constant(p, "[]", since(p, start));
    Expr *head = parse_tuple(p);
    if (!skip(p, ";") && !at(p, "]")) fail_expecting(p, "`;` or `]`");
    Expr *list = cons(p, head, parse_list(p, p->next->span));
    list->span = since(p, start);
    return list;
}

static Expr *parse_record(Parser *p, Span start) {
    Expr *record = eff_expr(p, EXPR_RECORD, start, NULL, NULL);
    do {
        Name label = expect_label(p, "=");
        vec_push(p->arena, &record->items, parse_tuple(p));
        vec_last(&record->items)->label = label;
    } while (has_next_field(p));
    record->span = since(p, start);
    return record;
}

static Expr *parse_enclosed(Parser *p, Span start, const char *closer) {
    if (skip(p, closer)) return constant(p, "()", since(p, start));
    Expr *expr = eff_parse_expr(p);
    if (expr->kind == EXPR_PERFORM) expr->is_bare = false;
    if (skip(p, ":")) {
        expr = eff_expr(p, EXPR_ANNOTATED, expr->span, expr, NULL);
        expr->annotation = eff_parse_type(p);
    }
    expect(p, closer);
    return expr;
}

static Expr *parse_perform(Parser *p, Span start) {
    bool is_bare = !skip(p, "(");
    Name name = expect_name(p, TOKEN_CAPITALISED, "the name of an effect");
    Expr *argument = is_bare ? constant(p, "()", name.span) : parse_enclosed(p, name.span, ")");
    Expr *perform = named(p, EXPR_PERFORM, name, argument);
    perform->span = since(p, start);
    perform->is_bare = is_bare;
    return perform;
}

static Expr *parse_atom(Parser *p) {
    Span start = p->next->span;
    if (at_value_name(p)) return named(p, EXPR_VARIABLE, expect_value_name(p), NULL);
    if (p->next->kind == TOKEN_CAPITALISED || at(p, "true") || at(p, "false"))
        return named(p, EXPR_CONSTRUCTOR, take_name(p), NULL);
    if (skip(p, "(")) return parse_enclosed(p, start, ")");
    if (skip(p, "begin")) return parse_enclosed(p, start, "end");
    if (skip(p, "[")) return parse_list(p, start);
    if (skip(p, "{")) return parse_record(p, start);
    if (skip(p, "perform")) return parse_perform(p, start);
    if (p->next->kind != TOKEN_LITERAL) fail_expecting(p, "an expression");
    Expr *literal = eff_expr(p, EXPR_LITERAL, start, NULL, NULL);
    literal->literal = p->next++->literal;
    return literal;
}

// Applications

static bool at_prefix_operator(const Parser *p) {
    return p->next->kind == TOKEN_OPERATOR && strchr("!?~", p->next->text->text[0]) && !at(p, "!=");
}

static bool at_argument(const Parser *p) {
    return eff_starts_atom(p->next) || at(p, "begin") || at(p, "perform") || at_prefix_operator(p);
}

static Expr *parse_argument(Parser *p) {
    if (!at_prefix_operator(p)) return parse_atom(p);
    Name function = take_name(p);
    return call(p, function, function.span, parse_atom(p));
}

static Expr *parse_application(Parser *p) {
    bool is_constructor = p->next->kind == TOKEN_CAPITALISED;
    Expr *head = parse_argument(p);
    if (!at_argument(p)) return head;
    if (is_constructor) return named(p, EXPR_CONSTRUCTOR, head->name, parse_argument(p));
    Expr *application = eff_expr(p, EXPR_APPLY, head->span, head, NULL);
    while (at_argument(p)) vec_push(p->arena, &application->items, parse_argument(p));
    application->span = since(p, head->span);
    return application;
}

// Forms that start with a keyword and reach as far right as they can

static Expr *handler_expr(Parser *p, Span start, Handler *handler) {
    Expr *expr = eff_expr(p, EXPR_HANDLER, since(p, start), NULL, NULL);
    expr->handler = handler;
    return expr;
}

static Expr *parse_handler(Parser *p, Span start, bool is_shallow) {
    Handler *handler = eff_parse_clauses(p);
    if (handler->values.count + handler->effects.count + handler->finally.count == 0)
        fail_expecting(p, "a clause");
    handler->is_shallow = is_shallow;
    return handler_expr(p, start, handler);
}

static Expr *parse_handle(Parser *p, Span start, bool is_shallow) {
    Expr *body = eff_parse_expr(p);
    expect(p, "with");
    Expr *handler = parse_handler(p, start, is_shallow);
    return eff_expr(p, EXPR_WITH, handler->span, handler, body);
}

static Expr *parse_with(Parser *p, Span start) {
    bool is_named_shallow = at(p, "shallow") && token_is(&p->next[1], "handle");
    Expr *handler = is_named_shallow ? parse_atom(p) : eff_parse_expr(p);
    expect(p, "handle");
    Expr *body = eff_parse_expr(p);
    return eff_expr(p, EXPR_WITH, since(p, start), handler, body);
}

static Expr *parse_match(Parser *p, Span start) {
    Expr *subject = eff_parse_expr(p);
    expect(p, "with");
    Handler *clauses = eff_parse_clauses(p);
    if (clauses->finally.count > 0)
        FAIL(p->failure, clauses->finally.items[0]->pattern->span, "a match has no `finally`");
    if (clauses->effects.count > 0)
        return eff_expr(p, EXPR_WITH, since(p, start), handler_expr(p, start, clauses), subject);
    Expr *match = eff_expr(p, EXPR_MATCH, since(p, start), subject, NULL);
    match->cases = clauses->values;
    return match;
}

static Expr *parse_if(Parser *p, Span start) {
    Expr *condition = eff_parse_expr(p);
    expect(p, "then");
    Expr *yes = eff_parse_expr(p);
    expect(p, "else");
    p->depth--; // a chain is not nesting
    Expr *no = parse_tuple(p);
    p->depth++;
    return conditional(p, since(p, start), condition, yes, no);
}

static Expr *parse_function(Parser *p, Span start) {
    Cases cases = eff_parse_cases(p);
    Expr *function = eff_expr(p, EXPR_FUNCTION, since(p, start), NULL, NULL);
    function->cases = cases;
    return function;
}

Expr *eff_parse_let_body(Parser *p, Span start, Definition definition) {
    expect(p, "in");
    Expr *body = eff_parse_expr(p);
    Expr *let = eff_expr(p, EXPR_LET, since(p, start), body, NULL);
    let->definition = definition;
    return let;
}

static Expr *parse_let(Parser *p, Span start) {
    Definition definition = eff_parse_definition(p);
    p->depth--; // a chain is not nesting
    Expr *let = eff_parse_let_body(p, start, definition);
    p->depth++;
    return let;
}

static Expr *parse_fun(Parser *p) {
    p->depth--; // a chain is not nesting
    Expr *function = eff_parse_function(p, "->");
    p->depth++;
    return function;
}

static Expr *parse_form(Parser *p) {
    Span start = p->next->span;
    bool is_shallow =
        at(p, "shallow") && (token_is(&p->next[1], "handle") || token_is(&p->next[1], "handler"));
    p->next += is_shallow;
    if (skip(p, "handle")) return parse_handle(p, start, is_shallow);
    if (skip(p, "handler")) return parse_handler(p, start, is_shallow);
    if (skip(p, "with")) return parse_with(p, start);
    if (skip(p, "match")) return parse_match(p, start);
    if (skip(p, "if")) return parse_if(p, start);
    if (skip(p, "let")) return parse_let(p, start);
    if (skip(p, "fun")) return parse_fun(p);
    if (skip(p, "function")) return parse_function(p, start);
    if (!skip(p, "check")) return parse_application(p);
    Expr *checked = parse_argument(p);
    return eff_expr(p, EXPR_CHECK, since(p, start), checked, NULL);
}

// Operators

static Expr *parse_unary(Parser *p) {
    descend(p);
    Expr *expr;
    if (at(p, "-") || at(p, "-.")) {
        Name negation = {symbol_of(p->symbols, at(p, "-") ? "~-" : "~-."), p->next->span};
        p->next++;
        expr = call(p, negation, negation.span, parse_unary(p));
    } else {
        expr = parse_form(p);
    }
    p->depth--;
    return expr;
}

static Level next_level(const Parser *p) {
    if (p->next->kind != TOKEN_OPERATOR || at_prefix_operator(p)) return LEVEL_NONE;
    const char *text = p->next->text->text;
    if (at(p, "||") || at(p, "or")) return LEVEL_OR;
    if (at(p, "&&") || at(p, "&")) return LEVEL_AND;
    if (at(p, "::")) return LEVEL_CONS;
    if (strncmp(text, "**", 2) == 0 || at(p, "lsl") || at(p, "lsr") || at(p, "asr"))
        return LEVEL_POWER;
    if (strchr("=<>|&$:!", text[0])) return LEVEL_COMPARE;
    if (strchr("@^", text[0])) return LEVEL_APPEND;
    return strchr("+-", text[0]) ? LEVEL_ADD : LEVEL_MULTIPLY;
}

static Expr *combine(Parser *p, Expr *left, const Token *infix, Expr *right) {
    Span span = since(p, left->span);
    if (token_is(infix, "::")) return cons(p, left, right);
    if (token_is(infix, "&&")) return conditional(p, span, left, right, constant(p, "false", span));
    if (token_is(infix, "||")) return conditional(p, span, left, constant(p, "true", span), right);
    Expr *application = call(p, (Name){infix->text, infix->span}, span, left);
    vec_push(p->arena, &application->items, right);
    return application;
}

static Expr *parse_infix(Parser *p, Level lowest) {
    Expr *left = parse_unary(p);
    for (Level level; (level = next_level(p)) >= lowest;) {
        const Token *infix = p->next++;
        bool groups_left = level == LEVEL_COMPARE || level == LEVEL_ADD || level == LEVEL_MULTIPLY;
        left = combine(p, left, infix, parse_infix(p, level + groups_left));
    }
    return left;
}

static Expr *parse_tuple(Parser *p) {
    Expr *first = parse_infix(p, LEVEL_OR);
    if (!at(p, ",")) return first;
    Expr *tuple = eff_expr(p, EXPR_TUPLE, first->span, first, NULL);
    while (skip(p, ",")) vec_push(p->arena, &tuple->items, parse_infix(p, LEVEL_OR));
    tuple->span = since(p, first->span);
    return tuple;
}

Expr *eff_parse_expr(Parser *p) {
    Expr *first = parse_tuple(p);
    if (!at(p, ";")) return first;
    Expr *sequence = eff_expr(p, EXPR_SEQUENCE, first->span, first, NULL);
    while (skip(p, ";")) vec_push(p->arena, &sequence->items, parse_tuple(p));
    sequence->span = since(p, first->span);
    return sequence;
}
