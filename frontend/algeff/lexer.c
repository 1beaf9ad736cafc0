#include "frontend/algeff/lexer.h"

#include <string.h>

#include "frontend/stray.h"
#include "support/utf8.h"

typedef struct {
    const char *text;
    TokenKind kind;
} Spelling;

#define AS_SPELLING(name, text) {text, TOKEN_##name},
static const Spelling spellings[] = {
    {"fun", TOKEN_LAMBDA}, {"→", TOKEN_ARROW}, ALGEFF_FIXED_TOKENS(AS_SPELLING)};

const char *algeff_describe_token(TokenKind kind) {
#define AS_DESCRIPTION(name, text) text,
#define AS_QUOTED(name, text) "`" text "`",
    static const char *const descriptions[] = {ALGEFF_OPEN_TOKENS(AS_DESCRIPTION)
                                                   ALGEFF_FIXED_TOKENS(AS_QUOTED)};
    return descriptions[kind];
}

typedef enum { NO_LETTER, LOWER, UPPER, EVEN_IS_UPPER, ODD_IS_UPPER } LetterCase;

// The Latin, Greek and Cyrillic alphabets, whatever the locale.
static const struct {
    uint32_t first, last;
    LetterCase letter_case;
} alphabets[] = {
    {'a', 'z', LOWER},
    {'A', 'Z', UPPER},
    {0xC0, 0xD6, UPPER},
    {0xD8, 0xDE, UPPER},
    {0xDF, 0xF6, LOWER},
    {0xF8, 0xFF, LOWER},
    {0x100, 0x137, EVEN_IS_UPPER},
    {0x139, 0x148, ODD_IS_UPPER},
    {0x14A, 0x177, EVEN_IS_UPPER},
    {0x179, 0x17E, ODD_IS_UPPER},
    {0x391, 0x3A9, UPPER},
    {0x3AC, 0x3CE, LOWER},
    {0x400, 0x42F, UPPER},
    {0x430, 0x45F, LOWER},
};

static LetterCase case_at(const char *text) {
    uint32_t c = utf8_decode(text).code_point;
    ARRAY_EACH (range, alphabets, COUNT_OF(alphabets)) {
        if (c < range.first || c > range.last) continue;
        if (range.letter_case == LOWER || range.letter_case == UPPER) return range.letter_case;
        return (c % 2 == 0) == (range.letter_case == EVEN_IS_UPPER) ? UPPER : LOWER;
    }
    return NO_LETTER;
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static uint32_t name_length(const char *text) {
    if (case_at(text) == NO_LETTER) return 0;
    const char *end = text;
    while (case_at(end) != NO_LETTER || is_digit(*end) || *end == '_')
        end += utf8_decode(end).length;
    return (uint32_t)(end - text);
}

static uint32_t skip_blanks(const Source *source, uint32_t offset) {
    bool in_comment = false;
    for (; offset < source->base + source->length; offset++) {
        const char *text = source_at(source, offset);
        in_comment = *text != '\n' && (in_comment || strncmp(text, "--", 2) == 0);
        if (!in_comment && *text != ' ' && (*text < '\t' || *text > '\r')) break;
    }
    return offset;
}

// Extends the token over `spelling` if the text has that and it is no shorter than the best match
// so far. So the longest match wins, and a reserved word beats a name.
static bool try_spelling(Token *token, const char *text, const char *spelling) {
    uint32_t length = (uint32_t)strlen(spelling);
    if (token->span.start + length < token->span.end || strncmp(text, spelling, length) != 0)
        return false;
    token->span.end = token->span.start + length;
    return true;
}

static bool lex_number(FrontendContext *context, const char *text, Token *token) {
    bool fits = true;
    token->kind = TOKEN_NUMBER;
    for (; is_digit(*text); text++, token->span.end++) {
        int digit = *text - '0';
        fits = fits && token->number <= (ALGEFF_NUMBER_MAX - digit) / 10;
        if (fits) token->number = token->number * 10 + digit;
    }
    if (!fits) report_error(context->diagnostics, token->span, "this number overflows 63 bits");
    return fits;
}

static bool lex_word(FrontendContext *context, const char *text, Token *token) {
    uint32_t length = name_length(text);
    token->span.end += length;
    token->kind = case_at(text) == UPPER ? TOKEN_OPERATION : TOKEN_VARIABLE;
    if (length) token->name = symbol_intern(context->symbols, text, length);
    ARRAY_EACH (spelling, spellings, COUNT_OF(spellings))
        if (try_spelling(token, text, spelling.text)) token->kind = spelling.kind;
    for (Builtin builtin = 0; builtin < BUILTIN_COUNT; builtin++) {
        if (!try_spelling(token, text, algeff_builtins[builtin].spelling)) continue;
        token->kind = TOKEN_BUILTIN;
        token->builtin = builtin;
    }
    if (token->span.end > token->span.start) return true;
    token->span.end += utf8_decode(text).length;
    Stray stray = stray_explain(context->arena, text);
    report_error(context->diagnostics, token->span, "%s", stray.message);
    if (stray.help) report_help(context->diagnostics, "%s", stray.help);
    return false;
}

const Token *algeff_lex(FrontendContext *context, const Source *source) {
    VEC(Token) tokens = {0};
    uint32_t end = source->base, start;
    while ((start = skip_blanks(source, end)) < source->base + source->length) {
        const char *text = source_at(source, start);
        Token token = {.span = {start, start}};
        if (!(is_digit(*text) ? lex_number : lex_word)(context, text, &token)) return NULL;
        vec_push(context->arena, &tokens, token);
        end = token.span.end;
    }
    vec_push(context->arena, &tokens, (Token){.kind = TOKEN_END_OF_FILE, .span = {end, end}});
    return tokens.items;
}
