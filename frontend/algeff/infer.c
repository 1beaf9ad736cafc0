// infer.c: the row that a term runs in is passed down from the program's, which is empty. So an
// operation without a handler is reported where it is performed, or at the call that would perform
// it.
#include "frontend/algeff/infer.h"

#include <setjmp.h>

#include "frontend/algeff/show_type.h"
#include "frontend/algeff/types.h"

typedef struct {
    TypeStore store;
    Diagnostics *diagnostics;
    AlgeffType *number, *boolean;
    jmp_buf on_error;
} Checker;

static AlgeffType *infer(Checker *c, Term *term, AlgeffType *row);

static _Noreturn void give_up(Checker *c) { longjmp(c->on_error, 1); }

static AlgeffType *unknown(Checker *c) { return algeff_unknown(&c->store); }

static AlgeffType *arrow(Checker *c, AlgeffType *argument, AlgeffType *row, AlgeffType *result) {
    AlgeffType shape = {.kind = TYPE_FUNCTION, .argument = argument, .row = row, .result = result};
    return algeff_type(&c->store, shape);
}

static void require(Checker *c, const Term *term, AlgeffType *actual, AlgeffType *expected) {
    if (algeff_unify(&c->store, actual, expected)) return;
    const char *shown = algeff_show_type(&c->store, actual);
    report_error(c->diagnostics, term->span, "this has type `%s`, but `%s` is expected", shown,
                 algeff_show_type(&c->store, expected));
    if (c->store.found_cycle)
        report_note(c->diagnostics, (Span){0}, "a type or row would have to contain itself");
    give_up(c);
}

static void check(Checker *c, Term *term, AlgeffType *row, AlgeffType *expected) {
    require(c, term, infer(c, term, row), expected);
}

// Only a recursive function needs an unknown result, which takes an occurs check to solve.
static AlgeffType *infer_function(Checker *c, Term *function) {
    AlgeffType *argument = function->binder->type = unknown(c), *row = unknown(c);
    if (!function->self) return arrow(c, argument, row, infer(c, function->parts[0], row));
    AlgeffType *result = unknown(c);
    function->self->type = arrow(c, argument, row, result);
    check(c, function->parts[0], row, result);
    return function->self->type;
}

static void require_row(Checker *c, const Term *call, AlgeffType *latent, AlgeffType *row) {
    if (algeff_unify(&c->store, latent, row)) return;
    const char *shown = algeff_show_row(&c->store, latent);
    report_error(c->diagnostics, call->span, "this call needs the row `%s`, but runs in `%s`",
                 shown, algeff_show_row(&c->store, row));
    report_help(c->diagnostics, "a function has one row, with an entry for each handler around "
                                "its calls; `handle` adds an entry, and `lift` hides one");
    give_up(c);
}

static AlgeffType *infer_call(Checker *c, Term *call, AlgeffType *row) {
    AlgeffType *callee = algeff_resolve(infer(c, call->parts[0], row));
    if (callee->kind != TYPE_FUNCTION) {
        AlgeffType *expected = arrow(c, unknown(c), unknown(c), unknown(c));
        require(c, call->parts[0], callee, expected);
        callee = expected;
    }
    check(c, call->parts[1], row, callee->argument);
    require_row(c, call, callee->row, row);
    return callee->result;
}

static AlgeffType *infer_if(Checker *c, Term *term, AlgeffType *row) {
    check(c, term->parts[0], row, c->boolean);
    AlgeffType *type = infer(c, term->parts[1], row);
    check(c, term->parts[2], row, type);
    return type;
}

static AlgeffType *type_of_letter(Checker *c, char letter, AlgeffType *element) {
    switch (letter) {
    case 'n': return c->number;
    case 'b': return c->boolean;
    case 'l': return algeff_type(&c->store, (AlgeffType){.kind = TYPE_LIST, .argument = element});
    default: return element;
    }
}

static AlgeffType *infer_builtin(Checker *c, Term *term, AlgeffType *row) {
    const BuiltinInfo *info = &algeff_builtins[term->builtin];
    AlgeffType *element = unknown(c);
    for (uint32_t i = 0; i < term->part_count; i++)
        check(c, term->parts[i], row, type_of_letter(c, info->operands[i], element));
    return type_of_letter(c, info->result, element);
}

// The entry of the handler that an operation reaches or a lift skips.
static AlgeffType *nearest_entry(Checker *c, const Term *term, AlgeffType *row) {
    AlgeffType *entry = algeff_first_entry(&c->store, row, term->operation);
    if (entry) return entry;
    report_error(c->diagnostics, term->span, "there is no handler of `%s` %s",
                 term->operation->name->text, term->kind == TERM_LIFT ? "to skip" : "here");
    give_up(c);
}

static AlgeffType *infer_perform(Checker *c, Term *term, AlgeffType *row) {
    AlgeffType *entry = nearest_entry(c, term, row);
    check(c, term->parts[0], row, entry->argument);
    return entry->result;
}

static AlgeffType *infer_lift(Checker *c, Term *lift, AlgeffType *row) {
    return infer(c, lift->parts[0],
                 algeff_row_without(&c->store, row, nearest_entry(c, lift, row)));
}

static AlgeffType *infer_handle(Checker *c, Term *handle, AlgeffType *row) {
    AlgeffType *inner_row = row, *inner_type = unknown(c), *answer = unknown(c);
    for (uint32_t i = operation_count(handle); i-- > 0;)
        inner_row = algeff_entry(&c->store, operation_clause(handle, i)->operation, inner_row);
    check(c, handle->parts[0], inner_row, inner_type);
    const AlgeffType *entry = inner_row;
    for (uint32_t i = 0; i < operation_count(handle); i++, entry = entry->row) {
        Term *clause = operation_clause(handle, i);
        clause->binder->type = entry->argument;
        clause->resumption->type = handle->is_shallow
                                       ? arrow(c, entry->result, inner_row, inner_type)
                                       : arrow(c, entry->result, row, answer);
        check(c, clause->parts[0], row, answer);
    }
    return_clause(handle)->binder->type = inner_type;
    check(c, return_clause(handle)->parts[0], row, answer);
    return answer;
}

static AlgeffType *infer_by_kind(Checker *c, Term *term, AlgeffType *row) {
    switch (term->kind) {
    case TERM_NUMBER: return c->number;
    case TERM_BOOLEAN: return c->boolean;
    case TERM_VARIABLE: return term->binder->type;
    case TERM_FUNCTION: return infer_function(c, term);
    case TERM_CALL: return infer_call(c, term, row);
    case TERM_LET:
        term->binder->type = infer(c, term->parts[0], row);
        return infer(c, term->parts[1], row);
    case TERM_IF: return infer_if(c, term, row);
    case TERM_BUILTIN: return infer_builtin(c, term, row);
    case TERM_PERFORM: return infer_perform(c, term, row);
    case TERM_LIFT: return infer_lift(c, term, row);
    case TERM_HANDLE: return infer_handle(c, term, row);
    case TERM_CLAUSE: break;
    }
    internal_error("a clause stands outside a handler");
}

static AlgeffType *infer(Checker *c, Term *term, AlgeffType *row) {
    return term->type = infer_by_kind(c, term, row);
}

static bool try_infer(Checker *c, Term *program, AlgeffType *row) {
    if (setjmp(c->on_error)) return false;
    infer(c, program, row);
    return true;
}

bool algeff_infer(FrontendContext *context, Term *program) {
    Checker c = {.store.arena = context->arena, .diagnostics = context->diagnostics};
    c.number = algeff_type(&c.store, (AlgeffType){.kind = TYPE_NUMBER});
    c.boolean = algeff_type(&c.store, (AlgeffType){.kind = TYPE_BOOLEAN});
    AlgeffType *row = algeff_type(&c.store, (AlgeffType){.kind = ROW_EMPTY});
    if (!try_infer(&c, program, row)) return false;
    if (context->types)
        fprintf(context->types, "%s ! %s\n", algeff_show_type(&c.store, program->type),
                algeff_show_row(&c.store, row));
    return true;
}
