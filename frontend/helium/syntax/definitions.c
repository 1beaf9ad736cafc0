#include "frontend/helium/syntax/definitions.h"

#include "frontend/helium/syntax/handlers.h"
#include "frontend/helium/syntax/names.h"
#include "frontend/helium/syntax/nodes.h"
#include "frontend/helium/syntax/parameters.h"
#include "frontend/helium/syntax/patterns.h"
#include "frontend/helium/syntax/typedefs.h"

// The `: T` before the `=` of a definition, or NULL.
static Expr *parse_optional_annotation(Parser *parser) {
    if (!accept(parser, TOKEN_COLON)) return NULL;
    TokenKind outer = parser->terminator;
    parser->terminator = TOKEN_EQUALS;
    Expr *type = parse_type(parser);
    parser->terminator = outer;
    return type;
}

// From the end of a definition's parameters on: `: T = e`, as a function of them.
static Expr *parse_function_body(Parser *parser, ParamList params) {
    Expr *result_type = parse_optional_annotation(parser);
    he_expect(parser, TOKEN_EQUALS);
    Expr *body = parse_expr(parser);
    if (result_type) body = annotated_expr(parser, body->span, body, result_type);
    return params.count ? function_expr(parser, params.items[0].span, params, body) : body;
}

static RecBinding parse_rec_binding(Parser *parser) {
    RecBinding binding = {.name = he_parse_name(parser, "the name of a function")};
    binding.annotation = parse_optional_annotation(parser);
    ParamList params = binding.annotation ? (ParamList){0} : he_parse_parameters(parser);
    binding.value = parse_function_body(parser, params);
    return binding;
}

static void parse_plain_let(Parser *parser, Def *def) {
    const Token *after_name = parser->token + variable_length(parser->token);
    bool is_function = after_name > parser->token && he_starts_parameter(after_name);
    TokenKind outer = parser->terminator;
    parser->terminator = TOKEN_EQUALS;
    def->let.pattern = he_parse_pattern(parser);
    parser->terminator = outer;
    // In `let x =-1` the `=-` reads as a constructor, but that is where the `=` is missing.
    bool took_equals = after_name->kind == TOKEN_OPERATOR && *after_name->symbol->text == '=';
    if (took_equals && !at(parser, TOKEN_EQUALS)) parser->token = after_name;
    def->let.value =
        parse_function_body(parser, is_function ? he_parse_parameters(parser) : (ParamList){0});
}

// What follows `let`.
static void parse_let(Parser *parser, Def *def) {
    if (at(parser, TOKEN_HANDLE)) {
        def->kind = DEF_HANDLE;
        def->handle = he_parse_let_handle(parser);
    } else if (accept(parser, TOKEN_REC)) {
        def->kind = DEF_LET_REC;
        do vec_push(parser->arena, &def->let_rec, parse_rec_binding(parser));
        while (accept(parser, TOKEN_AND));
    } else {
        def->kind = DEF_LET;
        parse_plain_let(parser, def);
    }
}

static Param as_pattern(Parser *parser, Param param) {
    if (param.kind != PARAM_VALUE) return param;
    Pattern *pattern = variable_pattern(parser, param.name);
    if (param.annotation) pattern = annotated_pattern(parser, pattern, param.annotation);
    return (Param){PARAM_PATTERN, param.span, .pattern = pattern};
}

// What follows `type N`, `effect N` or `module N` when it has an `=`.
static void parse_alias(Parser *parser, Name name, Def *def) {
    ParamList params = he_parse_type_parameters(parser);
    vec_each (param, &params) params.items[param_index] = as_pattern(parser, param);
    def->kind = DEF_LET;
    def->let.pattern = variable_pattern(parser, name);
    def->let.value = parse_function_body(parser, params);
}

static void parse_val(Parser *parser, Name name, Def *def) {
    he_expect(parser, TOKEN_COLON);
    def->kind = DEF_VAL;
    def->val.name = name;
    def->val.type = parse_expr(parser);
}

// From `val`, `type`, `effect` or `module` on.
static void parse_named_member(Parser *parser, MemberSort sort, Def *def) {
    const Token *keyword = advance(parser);
    if (keyword->kind == TOKEN_TYPE && at(parser, TOKEN_OF))
        he_fail_at(parser, span_cover(keyword->span, parser->token->span),
                   "`type of` is not supported", NULL);
    Name name = he_parse_name(parser, "a name");
    if (keyword->kind == TOKEN_VAL || (sort == MEMBER_DECLARATION && at(parser, TOKEN_COLON)))
        parse_val(parser, name, def);
    else
        parse_alias(parser, name, def);
}

static void parse_open(Parser *parser, Def *def) {
    def->kind = DEF_OPEN;
    def->open.is_include = advance(parser)->kind == TOKEN_INCLUDE;
    def->open.skips_this = accept(parser, TOKEN_TYPE);
    def->open.module = parse_branch(parser);
}

bool he_at_member(const Parser *parser) {
    switch (parser->token->kind) {
    case TOKEN_LET:
    case TOKEN_VAL:
    case TOKEN_DATA:
    case TOKEN_SIGNATURE:
    case TOKEN_OPEN:
    case TOKEN_INCLUDE: return true;
    default: return he_at_type_keyword(parser);
    }
}

Def *he_parse_member(Parser *parser, MemberSort sort) {
    Span start = parser->token->span;
    if (sort == MEMBER_DECLARATION && at(parser, TOKEN_LET))
        he_fail_at(parser, start, "`let` cannot appear in a `sig` or an interface",
                   "declare the name with `val name : Type`");
    if (sort == MEMBER_DEFINITION && at(parser, TOKEN_VAL))
        he_fail_at(parser, start, "`val` can appear only in a `sig` or an interface",
                   "define the name with `let`");

    Def *def = arena_new(parser->arena, Def);
    if (accept(parser, TOKEN_LET))
        parse_let(parser, def);
    else if (at(parser, TOKEN_DATA) || at(parser, TOKEN_SIGNATURE))
        he_parse_typedefs(parser, def);
    else if (at(parser, TOKEN_OPEN) || at(parser, TOKEN_INCLUDE))
        parse_open(parser, def);
    else
        parse_named_member(parser, sort, def);
    def->span = span_since(parser, start);
    return def;
}

void he_parse_members(Parser *parser, MemberSort sort, DefList *members) {
    while (he_at_member(parser)) vec_push(parser->arena, members, he_parse_member(parser, sort));
}
