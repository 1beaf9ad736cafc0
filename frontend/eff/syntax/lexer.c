#include "frontend/eff/syntax/lexer.h"

#include <ctype.h>
#include <string.h>

#include "frontend/stray.h"
#include "support/c_locale.h"
#include "support/utf8.h"

typedef struct {
    SymbolTable *symbols;
    Failure *failure;
    const Source *source;
    const char *start, *next, *end; // `start` is that of the current token
    VEC(TokenKind) fixed_kinds;     // by the index of a symbol; TOKEN_END for one that has none
} Lexer;

typedef VEC(char) Bytes;

// Growing an array in an arena doubles its cost, so an ordinary file's tokens get room at once.
enum { USUAL_BYTES_PER_TOKEN = 3, MOST_TOKENS_FORESEEN = 1 << 16 };

static const char *const reserved[] = {
    "_",       "and", "as",       "begin",  "check",   "effect", "else", "end", "external", "false",
    "finally", "fun", "function", "handle", "handler", "if",     "in",   "let", "match",    "of",
    "perform", "rec", "then",     "true",   "type",    "with",   "->",   "=>",  "|"};
static const char *const operator_words[] = {"asr", "land", "lor", "lsl",
                                             "lsr", "lxor", "mod", "or"};

static void fix_kind(Lexer *l, const char *word, TokenKind kind) {
    uint32_t index = symbol_of(l->symbols, word)->index;
    vec_reserve(l->symbols->arena, &l->fixed_kinds, (size_t)index + 1);
    l->fixed_kinds.count = MAX(l->fixed_kinds.count, index + 1);
    l->fixed_kinds.items[index] = kind;
}

static bool is_one_of(char c, const char *set) { return c && strchr(set, c); }
static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool starts_name(char c) { return (c >= 'a' && c <= 'z') || c == '_'; }
static bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }

static Span span_so_far(const Lexer *l) {
    return (Span){l->source->base + (uint32_t)(l->start - l->source->text),
                  l->source->base + (uint32_t)(l->next - l->source->text)};
}

static inline bool take(Lexer *l, const char *text) {
    bool is_there = *l->next == *text && strncmp(l->next, text, strlen(text)) == 0;
    if (is_there) l->next += strlen(text);
    return is_there;
}

// Takes the rest of a comment. Returns false if it is never closed.
static bool take_comment(Lexer *l) {
    for (uint32_t depth = 1; depth > 0;) {
        if (l->next == l->end) return false;
        if (take(l, "(*"))
            depth++;
        else if (take(l, "*)"))
            depth--;
        else
            l->next++;
    }
    return true;
}

static void skip_blanks(Lexer *l) {
    for (;;) {
        l->start = l->next += strspn(l->next, " \t\r\n");
        if (!take(l, "(*")) return;
        Span opening = span_so_far(l);
        if (!take_comment(l)) FAIL(l->failure, opening, "this comment is never closed");
    }
}

static Literal scan_string(Lexer *l) {
    static const char written[] = "\"\\'ntbr ", meant[] = "\"\\'\n\t\b\r ";
    Span opening = span_so_far(l);
    Bytes bytes = {0};
    while (!take(l, "\"")) {
        if (l->next == l->end) FAIL(l->failure, opening, "this string is never closed");
        char c = *l->next++;
        if (c == '\\') {
            uint32_t after = span_so_far(l).end;
            if (!is_one_of(*l->next, written))
                FAIL(l->failure, (Span){after - 1, after}, "unknown escape sequence");
            c = meant[strchr(written, *l->next++) - written];
        }
        vec_push(l->symbols->arena, &bytes, c);
    }
    return (Literal){LITERAL_STRING, .string = symbol_intern(l->symbols, bytes.items, bytes.count)};
}

static const char *after_digits(const char *text) { return text + strspn(text, "0123456789_"); }

// The end of the float that starts at `text`, or NULL.
static const char *float_end(const char *text) {
    text += *text == '-';
    if (!is_digit(*text)) return NULL;
    const char *whole = after_digits(text), *end = *whole == '.' ? after_digits(whole + 1) : whole;
    if (is_one_of(*end, "eE")) {
        const char *exponent = end + 1 + is_one_of(end[1], "+-");
        if (is_digit(*exponent)) end = after_digits(exponent);
    }
    return end == whole ? NULL : end;
}

static Literal scan_float(Lexer *l) {
    Bytes digits = {0};
    for (const char *end = float_end(l->next); l->next < end; l->next++)
        if (*l->next != '_') vec_push(l->symbols->arena, &digits, *l->next);
    vec_push(l->symbols->arena, &digits, '\0');
    return (Literal){LITERAL_FLOAT, .real = c_strtod(digits.items, NULL)};
}

static uint32_t digit_value(char c) {
    if (!isxdigit((unsigned char)c)) return UINT32_MAX;
    return is_digit(c) ? c - '0' : tolower(c) - 'a' + 10;
}

static uint32_t scan_base(Lexer *l) {
    if (*l->next != '0' || !is_one_of(l->next[1], "xXoObB")) return 10;
    uint32_t base = is_one_of(l->next[1], "xX") ? 16 : is_one_of(l->next[1], "oO") ? 8 : 2;
    if (digit_value(l->next[2]) >= base) return 10;
    l->next += 2;
    return base;
}

// Only a decimal literal must be positive; the others may set all 63 bits.
static Literal scan_integer(Lexer *l) {
    uint32_t base = scan_base(l);
    uint64_t value = 0, largest = base == 10 ? INT64_MAX / 2 : INT64_MAX;
    bool fits = true;
    for (; *l->next == '_' || digit_value(*l->next) < base; l->next++) {
        if (*l->next == '_') continue;
        fits = fits && value <= (largest - digit_value(*l->next)) / base;
        value = value * base + digit_value(*l->next);
    }
    if (!fits) FAIL(l->failure, span_so_far(l), "this integer does not fit in 63 bits");
    return (Literal){LITERAL_INTEGER, .integer = (int64_t)(value << 1) >> 1};
}

static TokenKind scan_word(Lexer *l, TokenKind kind) {
    do l->next++;
    while (starts_name(*l->next) || is_capital(*l->next) || is_digit(*l->next) || *l->next == '\'');
    return kind;
}

static TokenKind scan_symbol(Lexer *l) {
    char c = *l->next;
    if (starts_name(c)) return scan_word(l, TOKEN_NAME);
    if (is_capital(c)) return scan_word(l, TOKEN_CAPITALISED);
    if (c == '\'' && starts_name(l->next[1])) return scan_word(l, TOKEN_TYPE_VARIABLE);
    if (take(l, "::") || take(l, ":=")) return TOKEN_OPERATOR;
    if (take(l, ";;")) return TOKEN_RESERVED;
    if (is_one_of(c, "!$%&*+-/<=>?@^|~")) {
        l->next += strspn(l->next, "!$%&*+-./:<=>?@^|~");
        return TOKEN_OPERATOR;
    }
    l->next += utf8_decode(l->next).length;
    if (!is_one_of(c, "()[]{},;:#"))
        FAIL(l->failure, span_so_far(l), "%s", stray_explain(l->symbols->arena, l->start).message);
    return TOKEN_RESERVED;
}

static Token scan(Lexer *l) {
    skip_blanks(l);
    Token token = {.kind = TOKEN_LITERAL};
    if (l->next == l->end)
        token.kind = TOKEN_END;
    else if (take(l, "\""))
        token.literal = scan_string(l);
    else if (float_end(l->next))
        token.literal = scan_float(l);
    else if (is_digit(*l->next))
        token.literal = scan_integer(l);
    else
        token.kind = scan_symbol(l);
    token.span = span_so_far(l);
    token.text = symbol_intern(l->symbols, l->start, (size_t)(l->next - l->start));
    uint32_t index = token.text->index;
    if (index < l->fixed_kinds.count && l->fixed_kinds.items[index] != TOKEN_END)
        token.kind = l->fixed_kinds.items[index];
    return token;
}

const Token *eff_tokenise(SymbolTable *symbols, Failure *failure, const Source *source) {
    Lexer l = {symbols, failure, source, .next = source->text,
               .end = source->text + source->length};
    ARRAY_EACH (word, reserved, COUNT_OF(reserved)) fix_kind(&l, word, TOKEN_RESERVED);
    ARRAY_EACH (word, operator_words, COUNT_OF(operator_words)) fix_kind(&l, word, TOKEN_OPERATOR);
    VEC(Token) tokens = {0};
    uint32_t foreseen = MIN(source->length / USUAL_BYTES_PER_TOKEN, MOST_TOKENS_FORESEEN);
    vec_reserve(symbols->arena, &tokens, foreseen);
    do vec_push(symbols->arena, &tokens, scan(&l));
    while (vec_last(&tokens).kind != TOKEN_END);
    return tokens.items;
}

static void skip_string(Lexer *l) {
    while (l->next < l->end && !take(l, "\"")) l->next += *l->next == '\\' && l->next[1] ? 2 : 1;
}

size_t eff_first_command_length(const char *text) {
    Lexer l = {.next = text, .end = text + strlen(text)};
    size_t length = 0;
    while (*(l.next += strspn(l.next, " \t\r\n"))) {
        if (take(&l, "(*"))
            take_comment(&l);
        else if (length > 0)
            return length;
        else if (take(&l, ";;"))
            length = (size_t)(l.next - text);
        else if (*l.next++ == '"')
            skip_string(&l);
    }
    return 0;
}
