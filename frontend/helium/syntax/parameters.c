#include "frontend/helium/syntax/parameters.h"

#include "frontend/helium/syntax/names.h"
#include "frontend/helium/syntax/patterns.h"

// "{A B : K}", "(`a `b : S)" or "{`a : S}".
static bool at_binder(const Parser *parser) {
    if (!at(parser, TOKEN_LEFT_BRACE) && !at(parser, TOKEN_LEFT_PAREN)) return false;
    const Token *first = parser->token + 1, *token = first;
    if (first->kind == TOKEN_INSTANCE) return true;
    if (at(parser, TOKEN_LEFT_PAREN)) return false;
    for (uint32_t length; (length = he_name_length(token));) token += length;
    return token > first && token->kind == TOKEN_COLON;
}

Param he_parse_instance_binding(Parser *parser) {
    Param param = {.kind = PARAM_INSTANCE, .name = token_name(advance(parser))};
    if (accept(parser, TOKEN_COLON)) param.annotation = parse_type(parser);
    param.span = span_since(parser, param.name.span);
    return param;
}

// Names or instances in brackets, with one annotation for all. Adds a parameter for each.
static void parse_group(Parser *parser, ParamList *params) {
    bool in_braces = at(parser, TOKEN_LEFT_BRACE);
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    bool of_instances = at(parser, TOKEN_INSTANCE);
    ParamKind kind = of_instances ? PARAM_INSTANCE : in_braces ? PARAM_IMPLICIT : PARAM_VALUE;
    uint32_t first = params->count;
    do {
        Name name = of_instances ? token_name(advance(parser)) : he_parse_name(parser, "a name");
        vec_push(parser->arena, params, (Param){.kind = kind, .name = name});
    } while (of_instances ? at(parser, TOKEN_INSTANCE) : he_name_length(parser->token) > 0);

    Expr *annotation = NULL;
    if (!of_instances || !at(parser, TOKEN_RIGHT_BRACE)) {
        he_expect(parser, TOKEN_COLON);
        annotation = parse_type(parser);
    }
    Span span =
        he_close_bracket(parser, bracket, in_braces ? TOKEN_RIGHT_BRACE : TOKEN_RIGHT_PAREN);
    for (uint32_t i = first; i < params->count; i++) {
        params->items[i].span = span;
        params->items[i].annotation = annotation;
    }
}

static Param named_parameter(ParamKind kind, Name name) {
    return (Param){.kind = kind, .span = name.span, .name = name};
}

// Takes a binder or a bare instance, if one is next.
static bool accept_binder(Parser *parser, ParamList *params) {
    if (at(parser, TOKEN_INSTANCE))
        vec_push(parser->arena, params,
                 named_parameter(PARAM_INSTANCE, token_name(advance(parser))));
    else if (at_binder(parser))
        parse_group(parser, params);
    else
        return false;
    return true;
}

bool he_starts_parameter(const Token *token) {
    return token->kind == TOKEN_INSTANCE || he_starts_atomic_pattern(token);
}

ParamList he_parse_parameters(Parser *parser) {
    ParamList params = {0};
    while (he_starts_parameter(parser->token)) {
        if (accept_binder(parser, &params)) continue;
        Span start = parser->token->span;
        Pattern *pattern = he_parse_atomic_pattern(parser);
        vec_push(parser->arena, &params,
                 (Param){PARAM_PATTERN, span_since(parser, start), .pattern = pattern});
    }
    return params;
}

static Param parse_val_parameter(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    he_expect(parser, TOKEN_VAL);
    Pattern *pattern = he_parse_pattern(parser);
    Span span = he_close_bracket(parser, bracket, TOKEN_RIGHT_PAREN);
    return (Param){PARAM_PATTERN, span, .pattern = pattern};
}

ParamList he_parse_type_parameters(Parser *parser) {
    for (ParamList params = {0};;) {
        if (accept_binder(parser, &params)) continue;
        if (he_name_length(parser->token))
            vec_push(parser->arena, &params,
                     named_parameter(PARAM_VALUE, he_parse_name(parser, "a name")));
        else if (!at(parser, TOKEN_LEFT_PAREN))
            return params;
        else if (parser->token[1].kind == TOKEN_VAL)
            vec_push(parser->arena, &params, parse_val_parameter(parser));
        else
            parse_group(parser, &params);
    }
}

bool he_at_binding_argument(const Parser *parser) {
    return at(parser, TOKEN_FORALL) || at_binder(parser);
}

static void parse_argument_type(Parser *parser, ParamList *params) {
    if (accept(parser, TOKEN_FORALL)) {
        if (!at(parser, TOKEN_LEFT_PAREN) && !at_binder(parser))
            he_fail_expecting(parser, "a parameter such as `(A : Type)`");
        while (at(parser, TOKEN_LEFT_PAREN) || at_binder(parser)) parse_group(parser, params);
    } else if (at_binder(parser)) {
        parse_group(parser, params);
    } else {
        Expr *type = parse_at_level(parser, LEVEL_AND);
        vec_push(parser->arena, params, (Param){PARAM_VALUE, type->span, .annotation = type});
    }
}

ParamList he_parse_argument_types(Parser *parser) {
    ParamList params = {0};
    do parse_argument_type(parser, &params);
    while (accept(parser, TOKEN_COMMA));
    vec_each (param, &params)
        if (!param.annotation)
            he_fail_at(parser, param.span, "an instance in a type needs its signature",
                       "write it as in (`a : State Int)");
    return params;
}
