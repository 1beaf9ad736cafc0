#include "frontend/helium/syntax/typedefs.h"

#include "frontend/helium/syntax/names.h"
#include "frontend/helium/syntax/parameters.h"

// A defined type takes only named values, so `(val x : T)` must be another way to write `(x : T)`.
static Param as_named_value(Parser *parser, Param param) {
    const Pattern *pattern = param.pattern;
    if (param.kind == PARAM_VALUE) return param;
    if (!pattern || pattern->kind != PATTERN_ANNOTATED ||
        pattern->annotated.pattern->kind != PATTERN_VARIABLE)
        he_fail_at(parser, param.span, "this parameter is not supported on a defined type",
                   "the parameters of `data` and `signature` are written as in `(A : Type)`");
    return (Param){PARAM_VALUE, param.span, pattern->annotated.pattern->variable,
                   .annotation = pattern->annotated.type};
}

static ParamList parse_variant_arguments(Parser *parser) {
    ParamList params = he_parse_argument_types(parser);
    if (at(parser, TOKEN_ARROW))
        he_fail_at(parser, parser->token->span, "unexpected `->` after the argument types",
                   "a function type among them needs parentheses, and an operation's result "
                   "follows `=>`");
    return params;
}

static Variant parse_constructor(Parser *parser) {
    if (at(parser, TOKEN_LOWER_NAME))
        he_fail_at(parser, parser->token->span, "a constructor starts with a capital letter", NULL);
    Variant constructor = {.name = he_parse_name(parser, "a constructor")};
    if (accept(parser, TOKEN_OF))
        constructor.params = parse_variant_arguments(parser);
    else if (he_name_length(parser->token) || at(parser, TOKEN_LEFT_PAREN))
        he_fail_expecting(parser, "`of` before the constructor's arguments");
    return constructor;
}

static Variant parse_operation(Parser *parser) {
    Variant operation = {.name = he_parse_name(parser, "the name of an operation")};
    he_expect(parser, TOKEN_COLON);
    operation.params = parse_variant_arguments(parser);
    he_expect(parser, TOKEN_FAT_ARROW);
    operation.result = parse_branch(parser);
    return operation;
}

static void parse_variants(Parser *parser, TypeDef *type, Variant parse_variant(Parser *)) {
    if (!accept(parser, TOKEN_BAR) && !he_name_length(parser->token)) return;
    do vec_push(parser->arena, &type->variants, parse_variant(parser));
    while (accept(parser, TOKEN_BAR));
}

static FieldList parse_field_types(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, TOKEN_SEMICOLON);
    FieldList fields = {0};
    do {
        Name name = he_parse_name(parser, "a field name");
        he_expect(parser, TOKEN_COLON);
        vec_push(parser->arena, &fields, (Field){name, parse_type(parser)});
    } while (he_accept_field_separator(parser));
    he_close_bracket(parser, bracket, TOKEN_RIGHT_BRACE);
    return fields;
}

// What follows `keyword` and any `rec`.
static TypeDef parse_typedef(Parser *parser, const Token *keyword) {
    TypeDef type = {.name = he_parse_name(parser, "a name for the type")};
    type.params = he_parse_type_parameters(parser);
    vec_each (param, &type.params) type.params.items[param_index] = as_named_value(parser, param);
    he_expect(parser, TOKEN_EQUALS);

    if (keyword->kind == TOKEN_SIGNATURE) {
        type.kind = TYPEDEF_SIGNATURE;
        parse_variants(parser, &type, parse_operation);
    } else if (at(parser, TOKEN_LEFT_BRACE)) {
        type.kind = TYPEDEF_RECORD;
        type.fields = parse_field_types(parser);
    } else {
        type.kind = TYPEDEF_DATA;
        parse_variants(parser, &type, parse_constructor);
    }
    return type;
}

void he_parse_typedefs(Parser *parser, Def *def) {
    const Token *keyword = advance(parser);
    def->kind = DEF_TYPES;
    def->types.is_recursive = accept(parser, TOKEN_REC);
    vec_push(parser->arena, &def->types.group, parse_typedef(parser, keyword));
    while (def->types.is_recursive && accept(parser, TOKEN_AND)) {
        if (!at(parser, TOKEN_DATA) && !at(parser, TOKEN_SIGNATURE))
            he_fail_expecting(parser, "`data` or `signature`");
        vec_push(parser->arena, &def->types.group, parse_typedef(parser, advance(parser)));
    }
}
