#include "frontend/algeff/show_term.h"

#include <inttypes.h>

// Substitution shares values, so a term may be exponentially larger than the memory it takes.
enum { SUBTERM_LIMIT = 10000 };

// Where a term may stand without parentheses: each place allows less than the one before.
typedef enum { ANYWHERE, AS_CALLEE, AS_ARGUMENT } Place;

typedef struct {
    FILE *out;
    const Term *marked;
    uint32_t printed;
} Printer;

static void print_at(Printer *p, const Term *term, Place place);

static void print_after(Printer *p, const char *text, const Term *term) {
    fputs(text, p->out);
    print_at(p, term, ANYWHERE);
}

static const char *name_of(const Binder *binder) { return binder->name->text; }

static void print_function(Printer *p, const Term *function) {
    if (function->self)
        fprintf(p->out, "rec %s %s", name_of(function->self), name_of(function->binder));
    else
        fprintf(p->out, "λ %s", name_of(function->binder));
    print_after(p, " ", function->parts[0]);
}

static void print_let(Printer *p, const Term *let) {
    const Term *bound = let->parts[0];
    if (bound->kind == TERM_FUNCTION && bound->self == let->binder) {
        fprintf(p->out, "letrec %s %s", name_of(let->binder), name_of(bound->binder));
        bound = bound->parts[0];
    } else {
        fprintf(p->out, "let %s", name_of(let->binder));
    }
    print_after(p, " = ", bound);
    print_after(p, " in ", let->parts[1]);
}

static void print_if(Printer *p, const Term *term) {
    print_after(p, "if ", term->parts[0]);
    print_after(p, " then ", term->parts[1]);
    print_after(p, " else ", term->parts[2]);
    fputs(" end", p->out);
}

static void print_builtin(Printer *p, const Term *term) {
    fprintf(p->out, "%s(", algeff_builtins[term->builtin].spelling);
    for (uint32_t i = 0; i < term->part_count; i++) print_after(p, i ? ", " : "", term->parts[i]);
    fputc(')', p->out);
}

static void print_handle(Printer *p, const Term *handle) {
    print_after(p, handle->is_shallow ? "shallow handle " : "handle ", handle->parts[0]);
    fputs(" with", p->out);
    for (uint32_t i = 1; i < handle->part_count; i++) print_after(p, " | ", handle->parts[i]);
    fputs(" end", p->out);
}

static void print_clause(Printer *p, const Term *clause) {
    if (clause->operation)
        fprintf(p->out, "%s %s %s", clause->operation->name->text, name_of(clause->binder),
                name_of(clause->resumption));
    else
        fprintf(p->out, "return %s", name_of(clause->binder));
    print_after(p, " -> ", clause->parts[0]);
}

static void print_bare(Printer *p, const Term *term) {
    switch (term->kind) {
    case TERM_NUMBER: fprintf(p->out, "%" PRId64, term->number); break;
    case TERM_BOOLEAN: fputs(term->number ? "true" : "false", p->out); break;
    case TERM_VARIABLE: fputs(name_of(term->binder), p->out); break;
    case TERM_FUNCTION: print_function(p, term); break;
    case TERM_CALL:
        print_at(p, term->parts[0], AS_CALLEE);
        fputc(' ', p->out);
        print_at(p, term->parts[1], AS_ARGUMENT);
        break;
    case TERM_LET: print_let(p, term); break;
    case TERM_IF: print_if(p, term); break;
    case TERM_BUILTIN: print_builtin(p, term); break;
    case TERM_PERFORM:
    case TERM_LIFT:
        fprintf(p->out, "%s%s ", term->kind == TERM_LIFT ? "lift " : "",
                term->operation->name->text);
        print_at(p, term->parts[0], AS_ARGUMENT);
        break;
    case TERM_HANDLE: print_handle(p, term); break;
    case TERM_CLAUSE: print_clause(p, term); break;
    }
}

// An operation is enclosed more often than the grammar demands, since `f Ask 0` misleads.
static bool needs_parentheses(const Term *term, Place place) {
    switch (term->kind) {
    case TERM_FUNCTION:
    case TERM_LET:
    case TERM_PERFORM:
    case TERM_LIFT: return place != ANYWHERE;
    case TERM_CALL: return place == AS_ARGUMENT;
    default: return false;
    }
}

static void print_at(Printer *p, const Term *term, Place place) {
    if (++p->printed > SUBTERM_LIMIT) {
        fputs("...", p->out);
        return;
    }
    const char *brackets = term == p->marked ? "[]" : needs_parentheses(term, place) ? "()" : NULL;
    if (brackets) fputc(brackets[0], p->out);
    print_bare(p, term);
    if (brackets) fputc(brackets[1], p->out);
}

void algeff_print_term(FILE *out, const Term *term, const Term *marked) {
    print_at(&(Printer){.out = out, .marked = marked}, term, ANYWHERE);
    fputc('\n', out);
}
