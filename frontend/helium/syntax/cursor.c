#include "frontend/helium/syntax/cursor.h"

#include <string.h>

#include "frontend/helium/syntax/lexer.h"

enum { LONGEST_QUOTATION = 40 };

void he_abandon(Parser *parser) { longjmp(parser->recovery, 1); }

void he_fail_at(Parser *parser, Span span, const char *message, const char *help) {
    report_error(parser->diagnostics, span, "%s", message);
    if (help) report_help(parser->diagnostics, "%s", help);
    he_abandon(parser);
}

static const char *describe(const Parser *parser, const Token *token) {
    if (token->kind == TOKEN_END_OF_FILE) return "the end of the file";
    if (token->kind == TOKEN_STRING) return "a string";
    if (token->kind == TOKEN_CHAR) return "a character";
    const char *text = source_at(parser->source, token->span.start);
    int length = (int)MIN(token->span.end - token->span.start, LONGEST_QUOTATION);
    if (token->kind == TOKEN_INSTANCE)
        return arena_printf(parser->arena, "the instance %.*s", length, text);
    bool is_keyword = he_token_spelling(token->kind) && *text >= 'a' && *text <= 'z';
    return arena_printf(parser->arena, "%s`%.*s`", is_keyword ? "the keyword " : "", length, text);
}

void he_report_unexpected(Parser *parser, const char *expected) {
    const Token *found = parser->token;
    if (found->kind == TOKEN_ERROR)
        he_fail_at(parser, found->span, found->error->message, found->error->help);
    report_error(parser->diagnostics, found->span, "expected %s, found %s", expected,
                 describe(parser, found));
}

void he_fail_expecting(Parser *parser, const char *expected) {
    he_report_unexpected(parser, expected);
    he_abandon(parser);
}

// The likely cause when the next token stands where `wanted` belongs, or NULL.
static const char *advice(const Parser *parser, TokenKind wanted) {
    static const struct {
        TokenKind wanted, found;
        const char *help;
    } slips[] = {
        {TOKEN_FAT_ARROW, TOKEN_ARROW, "`->` is only for function types; write `=>`"},
        {TOKEN_RIGHT_BRACKET, TOKEN_SEMICOLON, "the items of a list are separated by `,`"},
        {TOKEN_RIGHT_BRACE, TOKEN_COMMA, "the fields of a record are separated by `;`"},
        {TOKEN_WITH, TOKEN_OF, "write `match ... with`"},
    };
    const Token *found = parser->token;
    for (size_t i = 0; i < COUNT_OF(slips); i++)
        if (slips[i].wanted == wanted && slips[i].found == found->kind) return slips[i].help;
    if (wanted != TOKEN_THEN && (found->kind == TOKEN_ELSE || found->kind == TOKEN_ELIF))
        return STRAY_ELSE_HELP;

    const char *spelling = he_token_spelling(wanted);
    if (at(parser, TOKEN_OPERATOR) && strncmp(found->symbol->text, spelling, strlen(spelling)) == 0)
        return arena_printf(parser->arena,
                            "operator characters that touch are one token; put a space after `%s`",
                            spelling);
    return NULL;
}

static void report_missing(Parser *parser, TokenKind wanted) {
    he_report_unexpected(parser, arena_printf(parser->arena, "`%s`", he_token_spelling(wanted)));
    const char *help = advice(parser, wanted);
    if (help) report_help(parser->diagnostics, "%s", help);
}

const Token *he_expect(Parser *parser, TokenKind kind) {
    if (at(parser, kind)) return advance(parser);
    report_missing(parser, kind);
    he_abandon(parser);
}

Bracket he_begin_nesting(Parser *parser, TokenKind terminator) {
    if (++parser->depth > NESTING_LIMIT)
        he_fail_at(parser, parser->token->span,
                   arena_printf(parser->arena, "this is nested more than %d deep", NESTING_LIMIT),
                   "name some of the inner parts with `let`");
    Bracket bracket = {parser->token, parser->terminator};
    parser->terminator = terminator;
    return bracket;
}

Bracket he_open_bracket(Parser *parser, TokenKind terminator) {
    Bracket bracket = he_begin_nesting(parser, terminator);
    advance(parser);
    return bracket;
}

Span he_close_bracket(Parser *parser, Bracket bracket, TokenKind closer) {
    if (!accept(parser, closer)) {
        report_missing(parser, closer);
        report_note(parser->diagnostics, bracket.opener->span, "this `%s` has no `%s`",
                    he_token_spelling(bracket.opener->kind), he_token_spelling(closer));
        he_abandon(parser);
    }
    parser->depth--;
    parser->terminator = bracket.outer_terminator;
    return span_since(parser, bracket.opener->span);
}

bool he_accept_field_separator(Parser *parser) {
    return accept(parser, TOKEN_SEMICOLON) && !at(parser, TOKEN_RIGHT_BRACE);
}

uint32_t he_indentation(const Parser *parser, const Token *token) {
    const char *text = parser->source->text, *start = source_at(parser->source, token->span.start);
    const char *line = start;
    while (line > text && (line[-1] == ' ' || line[-1] == '\t')) line--;
    return line == text || line[-1] == '\n' ? (uint32_t)(start - line) : UINT32_MAX;
}
