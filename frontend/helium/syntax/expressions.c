#include "frontend/helium/syntax/expressions.h"

#include "frontend/helium/syntax/definitions.h"
#include "frontend/helium/syntax/handlers.h"
#include "frontend/helium/syntax/names.h"
#include "frontend/helium/syntax/nodes.h"
#include "frontend/helium/syntax/parameters.h"
#include "frontend/helium/syntax/patterns.h"
#include "frontend/helium/syntax/types.h"

static Expr *parse_application(Parser *parser);

static Expr *apply_expr(Parser *parser, Span span, Expr *function, Expr *operand) {
    return NEW_NODE(parser, Expr, EXPR_APPLY, span, .apply = {function, operand});
}

// The right operand has just been parsed.
static Expr *infix_expr(Parser *parser, Span start, Name infix, Expr *left, Expr *right) {
    Expr *partial =
        apply_expr(parser, span_cover(start, infix.span), name_expr(parser, infix), left);
    return apply_expr(parser, span_since(parser, start), partial, right);
}

// Atoms

static Expr *parse_enclosed(Parser *parser, TokenKind closer) {
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    Expr *inner = parse_expr(parser);
    he_close_bracket(parser, bracket, closer);
    return inner;
}

static Expr *parse_list(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, TOKEN_COMMA);
    ExprList items = {0};
    do vec_push(parser->arena, &items, he_parse_expression(parser, LEVEL_OR));
    while (accept(parser, TOKEN_COMMA));
    Span span = he_close_bracket(parser, bracket, TOKEN_RIGHT_BRACKET);

    Name cons = implied_name(parser, "::", span);
    Expr *list = name_expr(parser, implied_name(parser, "[]", span));
    while (items.count) {
        Expr *item = vec_pop(&items);
        list = infix_expr(parser, item->span, cons, item, list);
    }
    list->span = span;
    return list;
}

static void refuse_qualified_field(Parser *parser, Span span) {
    he_fail_at(parser, span, "qualified field names are not supported",
               "bring the fields into scope with `open`");
}

// The `r` of `{r with x = e}`, or NULL in a record literal.
static Expr *parse_record_base(Parser *parser) {
    const Token *after_name = parser->token + he_name_length(parser->token);
    if (after_name->kind == TOKEN_EQUALS || after_name->kind == TOKEN_COLON ||
        after_name->kind == TOKEN_RIGHT_BRACE)
        return NULL;
    Expr *base = parse_application(parser);
    if (base->kind == EXPR_SELECT && at(parser, TOKEN_EQUALS))
        refuse_qualified_field(parser, base->span);
    he_expect(parser,
              base->kind == EXPR_NAME && at(parser, TOKEN_OPERATOR) ? TOKEN_EQUALS : TOKEN_WITH);
    return base;
}

static Expr *parse_record(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, TOKEN_SEMICOLON);
    Expr *base = parse_record_base(parser);
    FieldList fields = {0};
    do {
        Name name = he_parse_name(parser, "a field name");
        he_expect(parser, TOKEN_EQUALS);
        vec_push(parser->arena, &fields, (Field){name, parse_branch(parser)});
    } while (he_accept_field_separator(parser));
    Span span = he_close_bracket(parser, bracket, TOKEN_RIGHT_BRACE);
    return NEW_NODE(parser, Expr, EXPR_RECORD, span, .record = {base, fields});
}

static MatchClause parse_match_clause(Parser *parser) {
    Pattern *pattern = he_parse_pattern(parser);
    if (at(parser, TOKEN_BAR))
        he_fail_at(parser, parser->token->span, "a clause has only one pattern",
                   "give each pattern its own `=>` and body");
    he_expect(parser, TOKEN_FAT_ARROW);
    return (MatchClause){pattern, parse_expr(parser)};
}

static Expr *parse_match(Parser *parser) {
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    Expr *match = NEW_NODE(parser, Expr, .kind = EXPR_MATCH);
    match->match.subject = parse_expr(parser);
    he_expect(parser, TOKEN_WITH);
    if (accept(parser, TOKEN_BAR) || !at(parser, TOKEN_END)) {
        do vec_push(parser->arena, &match->match.clauses, parse_match_clause(parser));
        while (accept(parser, TOKEN_BAR));
    }
    match->span = he_close_bracket(parser, bracket, TOKEN_END);
    return match;
}

static Expr *parse_structure(Parser *parser, ExprKind kind, MemberSort sort) {
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    DefList members = {0};
    he_parse_members(parser, sort, &members);
    Span span = he_close_bracket(parser, bracket, TOKEN_END);
    return NEW_NODE(parser, Expr, kind, span, .members = members);
}

static Expr *parse_kind(Parser *parser, KindKeyword keyword) {
    return NEW_NODE(parser, Expr, EXPR_KIND, advance(parser)->span, .kind_keyword = keyword);
}

// NULL if no atom is next.
static Expr *parse_optional_atom(Parser *parser) {
    Span start = parser->token->span;
    if (he_name_length(parser->token)) return name_expr(parser, he_parse_name(parser, "a name"));
    if (he_at_literal(parser))
        return NEW_NODE(parser, Expr, EXPR_LITERAL, start, .literal = he_parse_literal(parser));
    switch (parser->token->kind) {
    case TOKEN_LEFT_PAREN: return parse_enclosed(parser, TOKEN_RIGHT_PAREN);
    case TOKEN_BEGIN: return parse_enclosed(parser, TOKEN_END);
    case TOKEN_LEFT_BRACKET: return parse_list(parser);
    case TOKEN_LEFT_BRACE: return parse_record(parser);
    case TOKEN_MATCH: return parse_match(parser);
    case TOKEN_HANDLE: return he_parse_handle(parser);
    case TOKEN_HANDLER: return he_parse_handler(parser);
    case TOKEN_STRUCT: return parse_structure(parser, EXPR_STRUCT, MEMBER_DEFINITION);
    case TOKEN_SIG: return parse_structure(parser, EXPR_SIG, MEMBER_DECLARATION);
    case TOKEN_KIND_TYPE: return parse_kind(parser, KIND_KEYWORD_TYPE);
    case TOKEN_KIND_EFFECT: return parse_kind(parser, KIND_KEYWORD_EFFECT);
    case TOKEN_KIND_SIG: return parse_kind(parser, KIND_KEYWORD_SIG);
    case TOKEN_UNDERSCORE:
        he_fail_at(parser, start, "`_` is a pattern, and cannot stand for a value or a type", NULL);
    default: return NULL;
    }
}

// Applications

static Expr *prefix_expr(Parser *parser, const Token *prefix, Expr *operand) {
    Span span = span_since(parser, prefix->span);
    // Prefix minus takes an Int, so a negative Float has to be a literal.
    if (is_minus(prefix) && operand->kind == EXPR_LITERAL && operand->literal.kind == LITERAL_FLOAT)
        return NEW_NODE(parser, Expr, EXPR_LITERAL, span,
                        .literal = {LITERAL_FLOAT, .real = -operand->literal.real});
    Expr *function = name_expr(parser, he_prefix_operator_name(parser, prefix));
    return apply_expr(parser, span, function, operand);
}

// An atom with its selections and `!` operators; NULL if none is next.
static Expr *parse_optional_argument(Parser *parser) {
    if (parser->token->level == LEVEL_PREFIX) {
        const Token *prefix = advance(parser);
        Expr *operand = parse_optional_argument(parser);
        if (!operand) he_fail_expecting(parser, "an operand");
        return prefix_expr(parser, prefix, operand);
    }
    Span start = parser->token->span;
    Expr *expr = parse_optional_atom(parser);
    while (expr && accept(parser, TOKEN_DOT)) {
        if (at(parser, TOKEN_LEFT_PAREN) && he_name_length(parser->token) == 0)
            refuse_qualified_field(parser, parser->token->span);
        expr = select_expr(parser, expr, he_parse_name(parser, "the name of a member or field"));
        expr->span.start = start.start;
    }
    return expr;
}

static Expr *parse_callee(Parser *parser) {
    Span start = parser->token->span;
    if (accept(parser, TOKEN_EFFECT)) return he_parse_effect(parser, start);
    if (accept(parser, TOKEN_EXTERN)) {
        if (!at(parser, TOKEN_STRING)) he_fail_expecting(parser, "a primitive's name in quotes");
        const Symbol *name = advance(parser)->symbol;
        return NEW_NODE(parser, Expr, EXPR_EXTERN, span_since(parser, start), .extern_name = name);
    }
    Expr *callee = parse_optional_argument(parser);
    if (!callee) he_fail_expecting(parser, "an expression");
    return callee;
}

// "`a" or "{`a}"; an absent name if neither is next.
static Name parse_optional_instance(Parser *parser) {
    if (at(parser, TOKEN_INSTANCE)) return token_name(advance(parser));
    if (!at(parser, TOKEN_LEFT_BRACE) || parser->token[1].kind != TOKEN_INSTANCE) return (Name){0};
    Bracket bracket = he_open_bracket(parser, NO_TERMINATOR);
    Name instance = token_name(advance(parser));
    he_close_bracket(parser, bracket, TOKEN_RIGHT_BRACE);
    return instance;
}

static Expr *parse_application(Parser *parser) {
    Span start = parser->token->span;
    for (Expr *call = parse_callee(parser);;) {
        if (at(parser, TOKEN_FN) || at(parser, TOKEN_IF))
            he_fail_at(parser, parser->token->span, "as an argument, this needs parentheses",
                       "if it is not meant as an argument, a `;` may be missing before it");
        Name instance = parse_optional_instance(parser);
        if (instance.symbol) {
            if (at(parser, TOKEN_DOT))
                he_fail_at(parser, parser->token->span,
                           "projections of instances are not supported", NULL);
            call = NEW_NODE(parser, Expr, EXPR_APPLY_INSTANCE, span_since(parser, start),
                            .apply_instance = {call, instance});
            continue;
        }
        Expr *argument = parse_optional_argument(parser);
        if (!argument) return call;
        call = apply_expr(parser, span_since(parser, start), call, argument);
    }
}

// Forms that are open to the right

static Expr *parse_fn(Parser *parser) {
    Span start = advance(parser)->span;
    ParamList params = he_parse_parameters(parser);
    if (params.count == 0) he_fail_expecting(parser, "a parameter");
    he_expect(parser, TOKEN_FAT_ARROW);
    return function_expr(parser, start, params, parse_expr(parser));
}

// From `if` or `elif` on.
static Expr *parse_if(Parser *parser) {
    Span start = parser->token->span;
    Expr *condition = parse_enclosed(parser, TOKEN_THEN);
    Expr *then_branch = parse_branch(parser);
    bool has_else = at(parser, TOKEN_ELIF) || at(parser, TOKEN_ELSE);
    Expr *else_branch = NULL;
    if (has_else)
        else_branch = accept(parser, TOKEN_ELSE) ? parse_branch(parser) : parse_if(parser);
    Span span = span_since(parser, start);
    if (!has_else) else_branch = name_expr(parser, implied_name(parser, "()", span));
    return NEW_NODE(parser, Expr, EXPR_IF, span,
                    .conditional = {condition, then_branch, else_branch, has_else});
}

// Layout means nothing, so `let x =` with its body forgotten takes all later definitions as local
// ones. If the first of these is not indented, the fault is surely just before it.
static void refuse_swallowed_definitions(Parser *parser, const Token *first) {
    if (!at(parser, TOKEN_END_OF_FILE) || he_indentation(parser, first) != 0) return;
    report_error(parser->diagnostics, first[-1].span, "expected an expression after this");
    report_note(parser->diagnostics, first->span, "what follows is a definition without an `in`");
    he_abandon(parser);
}

static Expr *parse_let(Parser *parser) {
    Span start = parser->token->span;
    DefList defs = {0};
    while (he_at_member(parser)) {
        Bracket bracket = he_begin_nesting(parser, NO_TERMINATOR);
        he_parse_members(parser, MEMBER_DEFINITION, &defs);
        refuse_swallowed_definitions(parser, bracket.opener);
        he_close_bracket(parser, bracket, TOKEN_IN);
    }
    Expr *body = parse_expr(parser);
    return NEW_NODE(parser, Expr, EXPR_LET, span_since(parser, start), .let = {defs, body});
}

// Operators

static Expr *parse_operand(Parser *parser, Level level) {
    Span start = parser->token->span;
    if (at(parser, TOKEN_FN)) return parse_fn(parser);
    if (at(parser, TOKEN_IF)) return parse_if(parser);
    if (he_at_member(parser)) return parse_let(parser);
    if (level <= LEVEL_OR && he_at_binding_argument(parser))
        return he_parse_arrow(parser, start, he_parse_argument_types(parser));
    if (at(parser, TOKEN_HANDLER) && parser->token[1].kind == TOKEN_OF)
        return he_parse_handler_type(parser);
    if (parser->token->level != LEVEL_ADD) return parse_application(parser);
    const Token *prefix = advance(parser);
    return prefix_expr(parser, prefix, parse_operand(parser, LEVEL_PREFIX));
}

static Expr *parse_annotation(Parser *parser, Span start, Expr *value) {
    if (at(parser, TOKEN_LEFT_BRACKET))
        he_fail_at(parser, parser->token->span, "an annotation cannot have an effect",
                   "an effect belongs to a function type, as in `Unit ->[IO] Int`");
    Expr *type = parse_type(parser);
    return annotated_expr(parser, span_since(parser, start), value, type);
}

static Expr *parse_simple_arrow(Parser *parser, Span start, Expr *argument) {
    Param *param = NEW_NODE(parser, Param, PARAM_VALUE, argument->span, .annotation = argument);
    return he_parse_arrow(parser, start, (ParamList){param, 1, 1});
}

Expr *he_parse_expression(Parser *parser, Level level) {
    Span start = parser->token->span;
    for (Expr *left = parse_operand(parser, level);;) {
        if (at_infix(parser, level)) {
            const Token *infix = advance(parser);
            Expr *right = he_parse_expression(parser, right_operand_level(infix->level));
            left = infix_expr(parser, start, token_name(infix), left, right);
        } else if (level <= LEVEL_OR && at(parser, TOKEN_ARROW)) {
            left = parse_simple_arrow(parser, start, left);
        } else if (level <= LEVEL_PAIR && accept(parser, TOKEN_COLON)) {
            left = parse_annotation(parser, start, left);
        } else {
            return left;
        }
    }
}
