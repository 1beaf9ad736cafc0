#include "frontend/helium/syntax/types.h"

#include "frontend/helium/syntax/names.h"
#include "frontend/helium/syntax/nodes.h"

static RowItem parse_row_item(Parser *parser) {
    if (at(parser, TOKEN_INSTANCE)) return (RowItem){.instance = token_name(advance(parser))};
    return (RowItem){.effect = parse_at_level(parser, LEVEL_AND)};
}

// NULL if no row is next.
static Row *parse_optional_row(Parser *parser) {
    if (!at(parser, TOKEN_LEFT_BRACKET)) return NULL;
    Bracket bracket = he_open_bracket(parser, TOKEN_COMMA);
    Row *row = arena_new(parser->arena, Row);
    if (!at(parser, TOKEN_RIGHT_BRACKET)) {
        do vec_push(parser->arena, &row->items, parse_row_item(parser));
        while (accept(parser, TOKEN_COMMA));
    }
    row->span = he_close_bracket(parser, bracket, TOKEN_RIGHT_BRACKET);
    return row;
}

Expr *he_parse_effect(Parser *parser, Span start) {
    Row *row = parse_optional_row(parser);
    if (!row) {
        if (!at(parser, TOKEN_INSTANCE)) he_fail_expecting(parser, "`[` or an instance");
        row = NEW_NODE(parser, Row, .span = parser->token->span);
        vec_push(parser->arena, &row->items, parse_row_item(parser));
    }
    return NEW_NODE(parser, Expr, EXPR_EFFECT, span_since(parser, start), .effect = row);
}

Expr *he_parse_arrow(Parser *parser, Span start, ParamList params) {
    he_expect(parser, TOKEN_ARROW);
    Row *effect = parse_optional_row(parser);
    Expr *type = parse_type(parser);
    for (uint32_t i = params.count; i-- > 0; effect = NULL) {
        Span span = span_since(parser, i == 0 ? start : params.items[i].span);
        type = NEW_NODE(parser, Expr, EXPR_ARROW, span, .arrow = {&params.items[i], effect, type});
    }
    return type;
}

Expr *he_parse_handler_type(Parser *parser) {
    Expr *type = NEW_NODE(parser, Expr, .kind = EXPR_HANDLER_TYPE);
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    he_expect(parser, TOKEN_OF);
    type->handler_type.signature = parse_expr(parser);
    Span start = he_close_bracket(parser, bracket, TOKEN_IN);
    type->handler_type.input_effect = parse_optional_row(parser);
    type->handler_type.input = parse_at_level(parser, LEVEL_AND);
    he_expect(parser, TOKEN_FAT_ARROW);
    type->handler_type.output_effect = parse_optional_row(parser);
    type->handler_type.output = parse_type(parser);
    type->span = span_since(parser, start);
    return type;
}
