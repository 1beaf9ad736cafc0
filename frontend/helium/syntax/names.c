#include "frontend/helium/syntax/names.h"

#include "frontend/helium/syntax/nodes.h"

enum { BRACKETS_LENGTH = 2, INFIX_NAME_LENGTH = 3, PREFIX_NAME_LENGTH = 4 };

uint32_t variable_length(const Token *token) {
    if (token->kind == TOKEN_LOWER_NAME || token->kind == TOKEN_THIS) return 1;
    if (token->kind != TOKEN_LEFT_PAREN || token[1].level == LEVEL_NONE) return 0;
    if (token[2].kind == TOKEN_RIGHT_PAREN) return INFIX_NAME_LENGTH;
    bool is_prefix = token[2].kind == TOKEN_DOT && token[3].kind == TOKEN_RIGHT_PAREN;
    return is_prefix ? PREFIX_NAME_LENGTH : 0;
}

uint32_t he_name_length(const Token *token) {
    if (token->kind == TOKEN_UPPER_NAME) return 1;
    if ((token->kind == TOKEN_LEFT_PAREN && token[1].kind == TOKEN_RIGHT_PAREN) ||
        (token->kind == TOKEN_LEFT_BRACKET && token[1].kind == TOKEN_RIGHT_BRACKET))
        return BRACKETS_LENGTH;
    return variable_length(token);
}

Name he_prefix_operator_name(Parser *parser, const Token *token) {
    const char *spelling = arena_printf(parser->arena, "%s .", token->symbol->text);
    return implied_name(parser, spelling, token->span);
}

Name he_parse_name(Parser *parser, const char *what) {
    const Token *first = parser->token;
    uint32_t length = he_name_length(first);
    if (length == 0) he_fail_expecting(parser, what);
    parser->token += length;
    Span span = span_since(parser, first->span);
    switch (length) {
    case BRACKETS_LENGTH:
        return implied_name(parser, first->kind == TOKEN_LEFT_PAREN ? "()" : "[]", span);
    case INFIX_NAME_LENGTH: return (Name){first[1].symbol, span};
    case PREFIX_NAME_LENGTH: return (Name){he_prefix_operator_name(parser, first + 1).symbol, span};
    default: return token_name(first);
    }
}

Path he_parse_path(Parser *parser, const char *what) {
    Path path = {.name = he_parse_name(parser, what)};
    while (accept(parser, TOKEN_DOT)) {
        path.module = path.module ? select_expr(parser, path.module, path.name)
                                  : name_expr(parser, path.name);
        path.name = he_parse_name(parser, what);
    }
    return path;
}

bool he_at_type_keyword(const Parser *parser) {
    if (!at(parser, TOKEN_EFFECT)) return at(parser, TOKEN_TYPE) || at(parser, TOKEN_MODULE);
    TokenKind next = parser->token[1].kind;
    return next != TOKEN_LEFT_BRACKET && next != TOKEN_INSTANCE;
}

bool he_at_literal(const Parser *parser) {
    return at(parser, TOKEN_INT) || at(parser, TOKEN_FLOAT) || at(parser, TOKEN_CHAR) ||
           at(parser, TOKEN_STRING);
}

Literal he_parse_literal(Parser *parser) {
    const Token *token = advance(parser);
    switch (token->kind) {
    case TOKEN_INT: return (Literal){LITERAL_INT, .integer = token->integer};
    case TOKEN_FLOAT: return (Literal){LITERAL_FLOAT, .real = token->real};
    case TOKEN_CHAR: return (Literal){LITERAL_CHAR, .integer = token->integer};
    default: return (Literal){LITERAL_STRING, .string = token->symbol};
    }
}
