#include "frontend/eff/syntax/patterns.h"

#include "frontend/eff/syntax/types.h"

static Pattern *new_pattern(Parser *p, PatternKind kind, Span span, Pattern *first) {
    Pattern *pattern = arena_new(p->arena, Pattern);
    *pattern = (Pattern){.kind = kind, .span = span};
    if (first) vec_push(p->arena, &pattern->items, first);
    return pattern;
}

static Pattern *named(Parser *p, PatternKind kind, Name name, Pattern *item) {
    Pattern *pattern = new_pattern(p, kind, name.span, item);
    pattern->name = name;
    return pattern;
}

Pattern *eff_name_pattern(Parser *p, Name name) {
    return named(p, PATTERN_BIND, name, new_pattern(p, PATTERN_ANY, name.span, NULL));
}

Pattern *eff_constant_pattern(Parser *p, const char *constructor, Span span) {
    return named(p, PATTERN_CONSTRUCTOR, (Name){symbol_of(p->symbols, constructor), span}, NULL);
}

static Pattern *cons(Parser *p, Pattern *head, Pattern *tail) {
    Pattern *pair = new_pattern(p, PATTERN_TUPLE, since(p, head->span), head);
    vec_push(p->arena, &pair->items, tail);
    return named(p, PATTERN_CONSTRUCTOR, (Name){symbol_of(p->symbols, "::"), pair->span}, pair);
}

bool eff_starts_atom(const Token *token) {
    static const char *const openers[] = {"(", "[", "{", "true", "false"};
    ARRAY_EACH (opener, openers, COUNT_OF(openers))
        if (token_is(token, opener)) return true;
    return token->kind == TOKEN_NAME || token->kind == TOKEN_CAPITALISED ||
           token->kind == TOKEN_LITERAL;
}

bool eff_starts_pattern(const Token *token) {
    return eff_starts_atom(token) || token_is(token, "_") || token_is(token, "-");
}

static Pattern *parse_list(Parser *p, Span start) {
    if (skip(p, "]")) return eff_constant_pattern(p, "[]", since(p, start));
    Pattern *head = eff_parse_pattern(p);
    if (!at(p, "]")) expect(p, ";");
    Pattern *list = cons(p, head, parse_list(p, p->next->span));
    list->span = since(p, start);
    return list;
}

static Pattern *parse_record(Parser *p, Span start) {
    Pattern *record = new_pattern(p, PATTERN_RECORD, start, NULL);
    do {
        Name label = expect_label(p, "=");
        vec_push(p->arena, &record->items, eff_parse_pattern(p));
        vec_last(&record->items)->label = label;
    } while (has_next_field(p));
    record->span = since(p, start);
    return record;
}

static Pattern *parse_parenthesised(Parser *p, Span start) {
    if (skip(p, ")")) return eff_constant_pattern(p, "()", since(p, start));
    Pattern *pattern = eff_parse_pattern(p);
    if (skip(p, ":")) {
        pattern = new_pattern(p, PATTERN_ANNOTATED, pattern->span, pattern);
        pattern->annotation = eff_parse_type(p);
    }
    expect(p, ")");
    return pattern;
}

static Pattern *parse_literal(Parser *p) {
    Span start = p->next->span;
    bool is_negated = skip(p, "-");
    if (p->next->kind != TOKEN_LITERAL || (is_negated && p->next->literal.kind != LITERAL_INTEGER))
        fail_expecting(p, is_negated ? "an integer" : "a pattern");
    Literal literal = p->next++->literal;
    if (is_negated) literal.integer = (int64_t)(-(uint64_t)literal.integer << 1) >> 1;
    Pattern *pattern = new_pattern(p, PATTERN_LITERAL, since(p, start), NULL);
    pattern->literal = literal;
    return pattern;
}

Pattern *eff_parse_atomic_pattern(Parser *p) {
    Span start = p->next->span;
    if (at_value_name(p)) return eff_name_pattern(p, expect_value_name(p));
    if (p->next->kind == TOKEN_CAPITALISED || at(p, "true") || at(p, "false"))
        return named(p, PATTERN_CONSTRUCTOR, take_name(p), NULL);
    if (skip(p, "_")) return new_pattern(p, PATTERN_ANY, start, NULL);
    if (skip(p, "(")) return parse_parenthesised(p, start);
    if (skip(p, "[")) return parse_list(p, start);
    if (skip(p, "{")) return parse_record(p, start);
    return parse_literal(p);
}

static Pattern *parse_cons(Parser *p) {
    bool is_constructor = p->next->kind == TOKEN_CAPITALISED;
    Pattern *head = eff_parse_atomic_pattern(p);
    if (is_constructor && eff_starts_pattern(p->next)) {
        vec_push(p->arena, &head->items, eff_parse_atomic_pattern(p));
        head->span = since(p, head->span);
    }
    return skip(p, "::") ? cons(p, head, parse_cons(p)) : head;
}

Pattern *eff_parse_pattern(Parser *p) {
    descend(p);
    Pattern *pattern = parse_cons(p);
    if (at(p, ",")) {
        pattern = new_pattern(p, PATTERN_TUPLE, pattern->span, pattern);
        while (skip(p, ",")) vec_push(p->arena, &pattern->items, parse_cons(p));
        pattern->span = since(p, pattern->span);
    }
    while (skip(p, "as")) pattern = named(p, PATTERN_BIND, expect_value_name(p), pattern);
    p->depth--;
    return pattern;
}
