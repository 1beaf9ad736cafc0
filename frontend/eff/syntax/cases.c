#include "frontend/eff/syntax/cases.h"

#include "frontend/eff/syntax/nodes.h"
#include "frontend/eff/syntax/patterns.h"
#include "frontend/eff/syntax/types.h"

static Case *parse_case(Parser *p) {
    Pattern *pattern = eff_parse_pattern(p);
    expect(p, "->");
    return eff_case(p, pattern, p->parse_expr(p));
}

Cases eff_parse_cases(Parser *p) {
    Cases cases = {0};
    skip(p, "|");
    do vec_push(p->arena, &cases, parse_case(p));
    while (skip(p, "|"));
    return cases;
}

static Case *parse_effect_clause(Parser *p) {
    Case *clause = arena_new(p->arena, Case);
    bool is_parenthesised = skip(p, "(");
    clause->effect_name = expect_name(p, TOKEN_CAPITALISED, "the name of an effect");
    clause->pattern = is_parenthesised && !at(p, ")")
                          ? eff_parse_pattern(p)
                          : eff_constant_pattern(p, "()", clause->effect_name.span);
    if (is_parenthesised) expect(p, ")");
    clause->continuation = eff_parse_atomic_pattern(p);
    expect(p, "->");
    clause->body = p->parse_expr(p);
    return clause;
}

static bool at_effect_declaration(const Parser *p) {
    return at(p, "effect") && p->next[1].kind == TOKEN_CAPITALISED &&
           (token_is(&p->next[2], ":") || token_is(&p->next[2], "of"));
}

static bool at_clause(const Parser *p) {
    if (at(p, "effect")) return !at_effect_declaration(p);
    return at(p, "finally") || eff_starts_pattern(p->next);
}

Handler *eff_parse_clauses(Parser *p) {
    Handler *handler = arena_new(p->arena, Handler);
    if (!skip(p, "|") && !at_clause(p)) return handler;
    do {
        if (skip(p, "effect")) {
            vec_push(p->arena, &handler->effects, parse_effect_clause(p));
        } else if (skip(p, "finally")) {
            vec_push(p->arena, &handler->finally, parse_case(p));
        } else {
            if (at(p, "val") && eff_starts_pattern(&p->next[1])) p->next++;
            vec_push(p->arena, &handler->values, parse_case(p));
        }
    } while (skip(p, "|"));
    return handler;
}

static Expr *parse_body(Parser *p, const char *separator) {
    TypeExpr *annotation = strcmp(separator, "=") == 0 && skip(p, ":") ? eff_parse_type(p) : NULL;
    expect(p, separator);
    Expr *body = p->parse_expr(p);
    if (!annotation) return body;
    body = eff_expr(p, EXPR_ANNOTATED, body->span, body, NULL);
    body->annotation = annotation;
    return body;
}

Expr *eff_parse_function(Parser *p, const char *separator) {
    descend(p);
    Pattern *parameter = eff_parse_atomic_pattern(p);
    p->depth--;
    Expr *body =
        eff_starts_pattern(p->next) ? eff_parse_function(p, separator) : parse_body(p, separator);
    Expr *function = eff_expr(p, EXPR_FUNCTION, since(p, parameter->span), NULL, NULL);
    vec_push(p->arena, &function->cases, eff_case(p, parameter, body));
    function->has_parameter = true;
    return function;
}

static Binding *parse_binding(Parser *p, bool is_recursive) {
    Binding *binding = arena_new(p->arena, Binding);
    bool starts_with_name = at_value_name(p);
    binding->pattern =
        is_recursive ? eff_name_pattern(p, expect_value_name(p)) : eff_parse_pattern(p);
    bool has_parameters =
        starts_with_name && binding->pattern->kind == PATTERN_BIND && eff_starts_pattern(p->next);
    binding->value = has_parameters ? eff_parse_function(p, "=") : parse_body(p, "=");
    if (is_recursive && without_annotations(binding->value)->kind != EXPR_FUNCTION)
        FAIL(p->failure, binding->value->span, "`let rec` can only define functions");
    return binding;
}

Definition eff_parse_definition(Parser *p) {
    Definition definition = {.is_recursive = skip(p, "rec")};
    do vec_push(p->arena, &definition.bindings, parse_binding(p, definition.is_recursive));
    while (skip(p, "and"));
    return definition;
}
