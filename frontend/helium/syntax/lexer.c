#include "frontend/helium/syntax/lexer.h"

#include <string.h>

#include "frontend/helium/syntax/literals.h"
#include "frontend/helium/syntax/stray.h"

enum { USUAL_BYTES_PER_TOKEN = 3 };

typedef struct {
    Scanner scanner;
    VEC(uint8_t) reserved; // by symbol index: a TokenKind, or 0 for an ordinary name or operator
    VEC(Token) tokens;
} Lexer;

#define AS_SPELLING(name, spelling) [TOKEN_##name] = (spelling),
static const char *const spellings[TOKEN_KIND_COUNT] = {SPELLED_TOKENS(AS_SPELLING)};

// The level that an operator has by its first character; LEVEL_NONE for all other characters.
static const uint8_t levels[UINT8_MAX + 1] = {
    [';'] = LEVEL_SEQUENCE, [','] = LEVEL_PAIR,     ['='] = LEVEL_COMPARE,  ['<'] = LEVEL_COMPARE,
    ['>'] = LEVEL_COMPARE,  ['|'] = LEVEL_COMPARE,  ['&'] = LEVEL_COMPARE,  ['$'] = LEVEL_COMPARE,
    ['#'] = LEVEL_COMPARE,  ['?'] = LEVEL_COMPARE,  ['@'] = LEVEL_CONS,     [':'] = LEVEL_CONS,
    ['^'] = LEVEL_CONS,     ['.'] = LEVEL_CONS,     ['+'] = LEVEL_ADD,      ['-'] = LEVEL_ADD,
    ['~'] = LEVEL_ADD,      ['*'] = LEVEL_MULTIPLY, ['/'] = LEVEL_MULTIPLY, ['%'] = LEVEL_MULTIPLY,
    ['!'] = LEVEL_PREFIX,
};

const char *he_token_spelling(TokenKind kind) { return spellings[kind]; }

static bool is_operator_character(char c) { return levels[(uint8_t)c] != LEVEL_NONE; }
static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static bool has_pair(const char *at, const char *pair) {
    return at[0] == pair[0] && at[1] == pair[1];
}

static Level operator_level(const char *spelling) {
    if (has_pair(spelling, "<-") || has_pair(spelling, ":=")) return LEVEL_ASSIGN;
    if (has_pair(spelling, "||")) return LEVEL_OR;
    if (has_pair(spelling, "&&")) return LEVEL_AND;
    if (has_pair(spelling, "**")) return LEVEL_POWER;
    return levels[(uint8_t)spelling[0]];
}

// Comments

// Slashes that touch another operator character are part of an operator.
static bool starts_line_comment(const char *at) {
    return has_pair(at, "//") && !is_operator_character(at[strspn(at, "/")]);
}

static const char *line_end(const Scanner *scanner, const char *at) {
    const char *newline = memchr(at, '\n', (size_t)(scanner->end - at));
    return newline ? newline : scanner->end;
}

// Returns the end of the block comment that opens at the scanner's place, or NULL.
static const char *block_comment_end(const Scanner *scanner) {
    size_t depth = 0;
    for (const char *at = scanner->at; at < scanner->end;) {
        if (has_pair(at, "(*")) {
            depth++;
            at += 2;
        } else if (has_pair(at, "*)")) {
            at += 2;
            if (--depth == 0) return at;
        } else {
            at = has_pair(at, "//") ? line_end(scanner, at) : at + 1;
        }
    }
    return NULL;
}

// Stops at a block comment only if it is never closed.
static void skip_blanks_and_comments(Scanner *scanner) {
    for (const char *next = scanner->at; next;) {
        while (is_blank(*next)) next++;
        scanner->at = next;
        if (starts_line_comment(next))
            next = line_end(scanner, next);
        else
            next = has_pair(next, "(*") ? block_comment_end(scanner) : NULL;
    }
}

static Token scan_unclosed_comment(Scanner *scanner) {
    const char *start = scanner->at;
    scanner->at += 2;
    const char *help = *scanner->at == ')'
                           ? "multiplication is named `( * )`, with spaces"
                           : "comments nest, and `//` hides any `*)` on the rest of its line";
    Token error = error_since(scanner, start, "this comment is never closed", help);
    scanner->at = scanner->end;
    return error;
}

// Names and operators

static void reserve_spellings(Lexer *lexer) {
    for (TokenKind kind = 0; kind < TOKEN_KIND_COUNT; kind++) {
        if (!spellings[kind]) continue;
        uint32_t index = symbol_of(lexer->scanner.symbols, spellings[kind])->index;
        vec_reserve(lexer->scanner.arena, &lexer->reserved, index + 1);
        lexer->reserved.items[index] = (uint8_t)kind;
        lexer->reserved.count = MAX(lexer->reserved.count, index + 1);
    }
}

// The token for the text since `start`: of the kind given, unless that spelling has its own.
static Token spelled_since(Lexer *lexer, const char *start, TokenKind kind) {
    Scanner *scanner = &lexer->scanner;
    Token token = token_since(scanner, start, kind);
    token.symbol = symbol_intern(scanner->symbols, start, (size_t)(scanner->at - start));
    uint32_t index = token.symbol->index;
    if (index < lexer->reserved.count && lexer->reserved.items[index])
        token.kind = lexer->reserved.items[index];
    return token;
}

static Token scan_word(Lexer *lexer, TokenKind kind) {
    const char *start = lexer->scanner.at++;
    skip_word(&lexer->scanner);
    return spelled_since(lexer, start, kind);
}

static Token scan_instance(Lexer *lexer) {
    Scanner *scanner = &lexer->scanner;
    if (is_word_character(scanner->at[1])) return scan_word(lexer, TOKEN_INSTANCE);
    const char *start = scanner->at++;
    return error_since(scanner, start, "a backtick must be followed by the name of an instance",
                       "tuples of instances and products of signatures are not supported");
}

static Token scan_operator(Lexer *lexer) {
    const char *start = lexer->scanner.at;
    while (is_operator_character(*lexer->scanner.at)) lexer->scanner.at++;
    Token token = spelled_since(lexer, start, TOKEN_OPERATOR);
#define AS_TEST(name, spelling) || token.kind == TOKEN_##name
    if (token.kind == TOKEN_OPERATOR PUNCTUATING_OPERATORS(AS_TEST))
        token.level = operator_level(start);
    return token;
}

static Token scan_bracket(Scanner *scanner, TokenKind kind) {
    const char *start = scanner->at++;
    return token_since(scanner, start, kind);
}

static bool follows_minus(const Lexer *lexer) {
    return lexer->tokens.count > 0 && is_minus(&vec_last(&lexer->tokens));
}

static Token scan_token(Lexer *lexer) {
    Scanner *scanner = &lexer->scanner;
    char first = *scanner->at;
    if (is_lower(first)) return scan_word(lexer, TOKEN_LOWER_NAME);
    if (is_upper(first)) return scan_word(lexer, TOKEN_UPPER_NAME);
    if (is_operator_character(first)) return scan_operator(lexer);
    if (is_digit(first)) return he_scan_number(scanner, follows_minus(lexer));
    if (has_pair(scanner->at, "(*")) return scan_unclosed_comment(scanner);
    switch (first) {
    case '(': return scan_bracket(scanner, TOKEN_LEFT_PAREN);
    case ')': return scan_bracket(scanner, TOKEN_RIGHT_PAREN);
    case '[': return scan_bracket(scanner, TOKEN_LEFT_BRACKET);
    case ']': return scan_bracket(scanner, TOKEN_RIGHT_BRACKET);
    case '{': return scan_bracket(scanner, TOKEN_LEFT_BRACE);
    case '}': return scan_bracket(scanner, TOKEN_RIGHT_BRACE);
    case '`': return scan_instance(lexer);
    case '\'': return he_scan_character(scanner);
    case '"': return he_scan_string(scanner);
    default: return he_scan_stray_character(scanner);
    }
}

const Token *he_tokenise(Arena *arena, SymbolTable *symbols, const Source *source) {
    Lexer lexer = {
        .scanner = {arena, symbols, source, source->text, source->text + source->length}};
    reserve_spellings(&lexer);
    vec_reserve(arena, &lexer.tokens, source->length / USUAL_BYTES_PER_TOKEN);
    for (;;) {
        skip_blanks_and_comments(&lexer.scanner);
        if (lexer.scanner.at == lexer.scanner.end) break;
        vec_push(arena, &lexer.tokens, scan_token(&lexer));
    }
    // What is missing at the end of a file is missing just after its last token.
    uint32_t end = lexer.tokens.count ? vec_last(&lexer.tokens).span.end : source->base;
    vec_push(arena, &lexer.tokens, (Token){.kind = TOKEN_END_OF_FILE, .span = {end, end}});
    return lexer.tokens.items;
}
