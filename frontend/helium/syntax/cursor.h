// cursor.h: the parser's place in the tokens, the brackets open around it, and syntax errors.
//
// The grammar is read by recursive descent without backtracking. Any function that takes a Parser
// may report an error and leave by `longjmp`; all they allocate is in an arena.
#pragma once

#include <setjmp.h>

#include "frontend/frontend.h"
#include "frontend/helium/syntax/token.h"

// Ends nothing, since it is no operator.
#define NO_TERMINATOR TOKEN_END_OF_FILE

// For an `else` or `elif` that belongs to no `if`.
#define STRAY_ELSE_HELP "a `;` ends an `if`; put a sequence in a branch in parentheses"

typedef struct Parser Parser;

struct Parser {
    Arena *arena;
    SymbolTable *symbols;
    Diagnostics *diagnostics;
    const Source *source;
    const Token *token; // the next one
    uint32_t depth;     // open brackets
    // The operator that is punctuation outside any further bracket: `,` in a list, `;` in a record,
    // `=` on the left of a definition.
    TokenKind terminator;
    // Expressions contain every other form and occur in each, so the other forms call back.
    Expr *(*parse_expression)(Parser *parser, Level level);
    jmp_buf recovery;
};

// An open bracket. Keywords such as `match` and `end`, or `if` and `then`, are brackets too.
typedef struct {
    const Token *opener;
    TokenKind outer_terminator;
} Bracket;

static inline bool at(const Parser *parser, TokenKind kind) { return parser->token->kind == kind; }

// The next token must not be the end of the file.
static inline const Token *advance(Parser *parser) { return parser->token++; }

static inline bool accept(Parser *parser, TokenKind kind) {
    return at(parser, kind) && advance(parser);
}

// From `start` to the end of the last token taken.
static inline Span span_since(const Parser *parser, Span start) {
    return span_cover(start, parser->token[-1].span);
}

// Whether the next token is an infix operator that binds at least as tightly as `level`.
static inline bool at_infix(const Parser *parser, Level level) {
    const Token *token = parser->token;
    return token->level >= level && token->level < LEVEL_PREFIX && !at(parser, parser->terminator);
}

// An expression with no unbracketed operator looser than `level`.
static inline Expr *parse_at_level(Parser *parser, Level level) {
    return parser->parse_expression(parser, level);
}

static inline Expr *parse_expr(Parser *parser) { return parse_at_level(parser, LEVEL_SEQUENCE); }
static inline Expr *parse_type(Parser *parser) { return parse_at_level(parser, LEVEL_OR); }
static inline Expr *parse_branch(Parser *parser) { return parse_at_level(parser, LEVEL_ASSIGN); }

const Token *he_expect(Parser *parser, TokenKind kind);

// Opens a bracket at the next token without taking it; `he_open_bracket` also takes it.
Bracket he_begin_nesting(Parser *parser, TokenKind terminator);
Bracket he_open_bracket(Parser *parser, TokenKind terminator);

// Takes the closing token, and returns the span of the whole.
Span he_close_bracket(Parser *parser, Bracket bracket, TokenKind closer);

// Takes a `;` between the fields of a record, and says whether another field follows.
bool he_accept_field_separator(Parser *parser);

// The number of bytes before `token` on its line if all are blank; otherwise UINT32_MAX.
uint32_t he_indentation(const Parser *parser, const Token *token);

// Reports that the next token is not `expected`, a phrase such as "a pattern". If that token is a
// lexical error, reports that instead and abandons the definition.
void he_report_unexpected(Parser *parser, const char *expected);

// These abandon the top-level definition: after a report, or making one. `help` may be NULL.
_Noreturn void he_abandon(Parser *parser);
_Noreturn void he_fail_expecting(Parser *parser, const char *expected);
_Noreturn void he_fail_at(Parser *parser, Span span, const char *message, const char *help);
