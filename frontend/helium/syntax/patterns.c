#include "frontend/helium/syntax/patterns.h"

#include "frontend/helium/syntax/names.h"
#include "frontend/helium/syntax/nodes.h"

static Pattern *parse_infix_pattern(Parser *parser, Level level);

static Pattern *constructor_pattern(Parser *parser, Span span, Path path) {
    return NEW_NODE(parser, Pattern, PATTERN_CONSTRUCTOR, span, .constructor = {.path = path});
}

static Pattern *infix_pattern(Parser *parser, Name constructor, Pattern *left, Pattern *right) {
    Span span = span_since(parser, left->span);
    Pattern *pattern = constructor_pattern(parser, span, (Path){.name = constructor});
    vec_push(parser->arena, &pattern->constructor.arguments, left);
    vec_push(parser->arena, &pattern->constructor.arguments, right);
    return pattern;
}

static Pattern *parse_literal_pattern(Parser *parser) {
    Span start = parser->token->span;
    bool is_negative = is_minus(parser->token) && advance(parser);
    if (at(parser, TOKEN_FLOAT))
        he_fail_at(parser, parser->token->span, "a Float cannot be a pattern",
                   "bind a variable and compare it");
    Literal literal = he_parse_literal(parser);
    // The least integer is its own negation.
    if (is_negative) literal.integer = (int64_t)(-(uint64_t)literal.integer << 1) >> 1;
    return NEW_NODE(parser, Pattern, PATTERN_LITERAL, span_since(parser, start),
                    .literal = literal);
}

static Pattern *parse_list_pattern(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, TOKEN_COMMA);
    PatternList items = {0};
    do vec_push(parser->arena, &items, parse_infix_pattern(parser, LEVEL_OR));
    while (accept(parser, TOKEN_COMMA));
    Span span = he_close_bracket(parser, bracket, TOKEN_RIGHT_BRACKET);

    Name cons = implied_name(parser, "::", span);
    Pattern *list =
        constructor_pattern(parser, span, (Path){.name = implied_name(parser, "[]", span)});
    while (items.count) list = infix_pattern(parser, cons, vec_pop(&items), list);
    list->span = span;
    return list;
}

static Pattern *parse_record_pattern(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, TOKEN_SEMICOLON);
    Pattern *record = NEW_NODE(parser, Pattern, .kind = PATTERN_RECORD);
    do {
        Name name = he_parse_name(parser, "a field name");
        Pattern *pattern = accept(parser, TOKEN_EQUALS) ? he_parse_pattern(parser)
                                                        : variable_pattern(parser, name);
        vec_push(parser->arena, &record->record, (FieldPattern){name, pattern});
    } while (he_accept_field_separator(parser));
    record->span = he_close_bracket(parser, bracket, TOKEN_RIGHT_BRACE);
    return record;
}

static Pattern *parse_parenthesised_pattern(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    Pattern *pattern = he_parse_pattern(parser);
    he_close_bracket(parser, bracket, TOKEN_RIGHT_PAREN);
    return pattern;
}

static bool at_constructor(const Parser *parser) {
    uint32_t length = he_name_length(parser->token);
    return length && (!variable_length(parser->token) || parser->token[length].kind == TOKEN_DOT);
}

bool he_starts_atomic_pattern(const Token *token) {
    switch (token->kind) {
    case TOKEN_UNDERSCORE:
    case TOKEN_LEFT_PAREN:
    case TOKEN_LEFT_BRACKET:
    case TOKEN_LEFT_BRACE:
    case TOKEN_INT:
    case TOKEN_FLOAT:
    case TOKEN_CHAR:
    case TOKEN_STRING: return true;
    default: return he_name_length(token) > 0;
    }
}

Pattern *he_parse_atomic_pattern(Parser *parser) {
    Span start = parser->token->span;
    if (at_constructor(parser)) {
        Path path = he_parse_path(parser, "a constructor");
        return constructor_pattern(parser, span_since(parser, start), path);
    }
    if (he_name_length(parser->token))
        return variable_pattern(parser, he_parse_name(parser, "a name"));
    if (he_at_literal(parser)) return parse_literal_pattern(parser);
    if (accept(parser, TOKEN_UNDERSCORE))
        return NEW_NODE(parser, Pattern, .kind = PATTERN_WILDCARD, .span = start);
    if (at(parser, TOKEN_LEFT_PAREN)) return parse_parenthesised_pattern(parser);
    if (at(parser, TOKEN_LEFT_BRACKET)) return parse_list_pattern(parser);
    if (at(parser, TOKEN_LEFT_BRACE)) return parse_record_pattern(parser);
    he_fail_expecting(parser, "a pattern");
}

static Pattern *parse_applied_pattern(Parser *parser) {
    if (he_at_type_keyword(parser)) {
        advance(parser);
        return variable_pattern(parser, he_parse_name(parser, "a name"));
    }
    if (is_minus(parser->token) &&
        (parser->token[1].kind == TOKEN_INT || parser->token[1].kind == TOKEN_FLOAT))
        return parse_literal_pattern(parser);

    bool takes_arguments = at_constructor(parser);
    Pattern *pattern = he_parse_atomic_pattern(parser);
    while (takes_arguments && he_starts_atomic_pattern(parser->token)) {
        vec_push(parser->arena, &pattern->constructor.arguments, he_parse_atomic_pattern(parser));
        pattern->span = span_since(parser, pattern->span);
    }
    return pattern;
}

static Pattern *parse_infix_pattern(Parser *parser, Level level) {
    Span start = parser->token->span;
    for (Pattern *left = parse_applied_pattern(parser);; left->span = span_since(parser, start)) {
        if (level <= LEVEL_PAIR && accept(parser, TOKEN_COLON)) {
            left = annotated_pattern(parser, left, parse_type(parser));
        } else if (at_infix(parser, level)) {
            const Token *infix = advance(parser);
            Pattern *right = parse_infix_pattern(parser, right_operand_level(infix->level));
            left = infix_pattern(parser, token_name(infix), left, right);
        } else {
            return left;
        }
    }
}

Pattern *he_parse_pattern(Parser *parser) { return parse_infix_pattern(parser, LEVEL_SEQUENCE); }
