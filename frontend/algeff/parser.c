// parser.c: recursive descent. The first error leaves through `on_error`; the arena owns all that
// was built.
#include "frontend/algeff/parser.h"

#include <setjmp.h>
#include <string.h>

#include "frontend/algeff/lexer.h"

// What a name stands for at the current token.
typedef struct {
    Binder *binder;
    IrEffect *operation;
} Meaning;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    const Token *next;
    Meaning *meanings; // by symbol index
    uint32_t depth, operation_count;
    jmp_buf on_error;
} Parser;

typedef VEC(Term *) Terms;

static Term *parse_expression(Parser *p);
static Term *parse_term(Parser *p);

static _Noreturn void give_up(Parser *p) { longjmp(p->on_error, 1); }

static _Noreturn void fail_expecting(Parser *p, const char *expected) {
    report_error(p->diagnostics, p->next->span, "expected %s, but found %s", expected,
                 algeff_describe_token(p->next->kind));
    give_up(p);
}

static bool accept(Parser *p, TokenKind kind) {
    if (p->next->kind != kind) return false;
    p->next++;
    return true;
}

static const Token *expect(Parser *p, TokenKind kind) {
    if (!accept(p, kind)) fail_expecting(p, algeff_describe_token(kind));
    return p->next - 1;
}

static bool is_word(const Token *token, const char *word) {
    return token->kind == TOKEN_VARIABLE && strcmp(token->name->text, word) == 0;
}

// A term that reaches from `first` to the last token taken.
static Term *finish(Parser *p, TermKind kind, const Token *first, Term *const *parts,
                    uint32_t count) {
    Term *term = algeff_term(p->arena, kind, span_cover(first->span, p->next[-1].span), count);
    for (uint32_t i = 0; i < count; i++) term->parts[i] = parts[i];
    return term;
}

static Binder *parse_binder(Parser *p) {
    Binder *binder = arena_new(p->arena, Binder);
    binder->name = expect(p, TOKEN_VARIABLE)->name;
    return binder;
}

// Parses an expression in the scope of `outer`, which may be NULL, and then of `inner`.
static Term *parse_under(Parser *p, Binder *outer, Binder *inner) {
    Binder **slot = &p->meanings[(outer ? outer : inner)->name->index].binder, *shadowed = *slot;
    *slot = outer ? outer : inner;
    Term *body = outer ? parse_under(p, NULL, inner) : parse_expression(p);
    *slot = shadowed;
    return body;
}

static const IrEffect *parse_operation(Parser *p) {
    const Symbol *name = expect(p, TOKEN_OPERATION)->name;
    Meaning *meaning = &p->meanings[name->index];
    if (!meaning->operation) {
        meaning->operation = arena_new(p->arena, IrEffect);
        *meaning->operation = (IrEffect){name, p->operation_count++};
    }
    return meaning->operation;
}

static Term *parse_variable(Parser *p) {
    const Token *token = p->next++;
    Term *variable = finish(p, TERM_VARIABLE, token, NULL, 0);
    variable->binder = p->meanings[token->name->index].binder;
    if (variable->binder) return variable;
    report_error(p->diagnostics, token->span, "unbound variable `%s`", token->name->text);
    if (strncmp(token->name->text, "λ", strlen("λ")) == 0)
        report_help(p->diagnostics, "`λ` is a letter, so a function needs a space after it");
    give_up(p);
}

static Term *parse_literal(Parser *p) {
    const Token *token = p->next++;
    bool is_number = token->kind == TOKEN_NUMBER;
    Term *literal = finish(p, is_number ? TERM_NUMBER : TERM_BOOLEAN, token, NULL, 0);
    literal->number = is_number ? token->number : token->kind == TOKEN_TRUE;
    return literal;
}

static Term *parse_parenthesised(Parser *p) {
    expect(p, TOKEN_OPEN);
    Term *inner = parse_expression(p);
    expect(p, TOKEN_CLOSE);
    return inner;
}

static Term *parse_function_body(Parser *p, const Token *first, Binder *self, Binder *parameter) {
    Term *body = parse_under(p, self, parameter);
    Term *function = finish(p, TERM_FUNCTION, first, &body, 1);
    function->binder = parameter;
    function->self = self;
    return function;
}

static Term *parse_lambda(Parser *p) {
    const Token *first = p->next++;
    p->depth--; // a chain is not nesting
    Term *function = parse_function_body(p, first, NULL, parse_binder(p));
    p->depth++;
    return function;
}

static Term *parse_if(Parser *p) {
    static const TokenKind closers[] = {TOKEN_THEN, TOKEN_ELSE, TOKEN_END};
    const Token *first = p->next++;
    Term *parts[COUNT_OF(closers)];
    for (uint32_t i = 0; i < COUNT_OF(closers); i++) {
        parts[i] = parse_expression(p);
        expect(p, closers[i]);
    }
    return finish(p, TERM_IF, first, parts, COUNT_OF(parts));
}

static Term *parse_builtin(Parser *p) {
    const Token *first = p->next++;
    Terms operands = {0};
    expect(p, TOKEN_OPEN);
    if (p->next->kind != TOKEN_CLOSE) {
        do vec_push(p->arena, &operands, parse_expression(p));
        while (accept(p, TOKEN_COMMA));
    }
    expect(p, TOKEN_CLOSE);
    Term *term = finish(p, TERM_BUILTIN, first, operands.items, operands.count);
    term->builtin = first->builtin;
    const BuiltinInfo *info = &algeff_builtins[term->builtin];
    size_t arity = strlen(info->operands);
    if (operands.count == arity) return term;
    report_error(p->diagnostics, term->span, "`%s` takes %zu operand%s, not %u", info->spelling,
                 arity, arity == 1 ? "" : "s", operands.count);
    give_up(p);
}

static Term *parse_perform_or_lift(Parser *p) {
    const Token *first = p->next;
    TermKind kind = accept(p, TOKEN_LIFT) ? TERM_LIFT : TERM_PERFORM;
    const IrEffect *operation = parse_operation(p);
    Term *operand = parse_term(p);
    Term *term = finish(p, kind, first, &operand, 1);
    term->operation = operation;
    return term;
}

static void check_clause_is_new(Parser *p, const Terms *earlier, const IrEffect *operation) {
    vec_each (part, earlier) {
        if (part->kind != TERM_CLAUSE || part->operation != operation) continue;
        report_error(p->diagnostics, p->next[-1].span, "this handler has two clauses for `%s`",
                     operation->name->text);
        report_note(p->diagnostics, part->span, "the first is here");
        give_up(p);
    }
}

static Term *parse_clause(Parser *p, const Terms *earlier) {
    if (!accept(p, TOKEN_BAR)) fail_expecting(p, "`|` and a clause, the last being `return`");
    const Token *first = p->next;
    const IrEffect *operation = accept(p, TOKEN_RETURN) ? NULL : parse_operation(p);
    if (operation) check_clause_is_new(p, earlier, operation);
    Binder *argument = parse_binder(p), *resumption = operation ? parse_binder(p) : NULL;
    if (resumption && resumption->name == argument->name) {
        report_error(p->diagnostics, p->next[-1].span,
                     "`%s` names both the argument and the resumption", argument->name->text);
        give_up(p);
    }
    expect(p, TOKEN_ARROW);
    Term *body = parse_under(p, resumption, argument);
    Term *clause = finish(p, TERM_CLAUSE, first, &body, 1);
    clause->operation = operation;
    clause->binder = argument;
    clause->resumption = resumption;
    return clause;
}

static Term *parse_handle(Parser *p) {
    const Token *first = p->next;
    bool is_shallow = accept(p, TOKEN_VARIABLE);
    Terms parts = {0};
    expect(p, TOKEN_HANDLE);
    vec_push(p->arena, &parts, parse_expression(p));
    expect(p, TOKEN_WITH);
    do vec_push(p->arena, &parts, parse_clause(p, &parts));
    while (vec_last(&parts)->operation);
    expect(p, TOKEN_END);
    Term *handle = finish(p, TERM_HANDLE, first, parts.items, parts.count);
    handle->is_shallow = is_shallow;
    return handle;
}

typedef Term *Rule(Parser *p);

// The rule for the term that starts at `token`, or NULL. `shallow` is a word only before `handle`.
static Rule *rule_at(const Token *token) {
    switch (token->kind) {
    case TOKEN_NUMBER:
    case TOKEN_TRUE:
    case TOKEN_FALSE: return parse_literal;
    case TOKEN_VARIABLE:
        return is_word(token, "shallow") && token[1].kind == TOKEN_HANDLE ? parse_handle
                                                                          : parse_variable;
    case TOKEN_OPEN: return parse_parenthesised;
    case TOKEN_LAMBDA: return parse_lambda;
    case TOKEN_IF: return parse_if;
    case TOKEN_BUILTIN: return parse_builtin;
    case TOKEN_OPERATION:
    case TOKEN_LIFT: return parse_perform_or_lift;
    case TOKEN_HANDLE: return parse_handle;
    default: return NULL;
    }
}

static void descend(Parser *p) {
    if (p->depth++ <= NESTING_LIMIT) return;
    report_error(p->diagnostics, p->next->span, "this is nested more than %d deep", NESTING_LIMIT);
    give_up(p);
}

static Term *parse_term(Parser *p) {
    Rule *rule = rule_at(p->next);
    if (!rule) fail_expecting(p, "a term");
    descend(p);
    Term *term = rule(p);
    p->depth--;
    return term;
}

// The body does not count as nested, so a chain of definitions may be of any length.
static Term *parse_let(Parser *p) {
    const Token *first = p->next++;
    Binder *binder = parse_binder(p);
    Binder *parameter = first->kind == TOKEN_LETREC ? parse_binder(p) : NULL;
    expect(p, TOKEN_EQUALS);
    descend(p);
    Term *bound =
        parameter ? parse_function_body(p, first, binder, parameter) : parse_expression(p);
    p->depth--;
    expect(p, TOKEN_IN);
    Term *body = parse_under(p, NULL, binder);
    Term *let = finish(p, TERM_LET, first, (Term *[]){bound, body}, 2);
    let->binder = binder;
    return let;
}

static Term *parse_expression(Parser *p) {
    const Token *first = p->next;
    if (first->kind == TOKEN_LET || first->kind == TOKEN_LETREC) return parse_let(p);
    Term *term = parse_term(p);
    while (rule_at(p->next)) {
        Term *argument = parse_term(p);
        term = finish(p, TERM_CALL, first, (Term *[]){term, argument}, 2);
    }
    return term;
}

static Term *parse_file(Parser *p) {
    if (setjmp(p->on_error)) return NULL;
    if (p->next->kind != TOKEN_LANG || !is_word(p->next + 1, "algeff")) {
        report_error(p->diagnostics, p->next->span, "a program must start with `#lang algeff`");
        return NULL;
    }
    p->next += 2;
    Term *program = parse_expression(p);
    expect(p, TOKEN_END_OF_FILE);
    return program;
}

Term *algeff_parse(FrontendContext *context, const Source *source) {
    Parser p = {.arena = context->arena, .diagnostics = context->diagnostics};
    p.next = algeff_lex(context, source);
    if (!p.next) return NULL;
    p.meanings = arena_array(p.arena, Meaning, context->symbols->count);
    return parse_file(&p);
}
