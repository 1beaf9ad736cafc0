// reduce.c: each step splits the program into an evaluation context and a redex, and puts the
// contractum in the hole. Only closed values are substituted, so no variable is ever captured.
#include "frontend/algeff/reduce.h"

#include <inttypes.h>

#include "frontend/algeff/show_term.h"

// A term with a hole in place of one of its parts.
typedef struct {
    Term *term;
    uint32_t hole;
} Frame;

typedef struct {
    Arena *arena;
    SymbolTable *symbols;
    Diagnostics *diagnostics;
    VEC(Frame) frames; // the evaluation context, outermost first
} Reducer;

// How many of its first parts are evaluated before the term itself.
static uint32_t strict_part_count(const Term *term) {
    if (term->kind == TERM_FUNCTION) return 0;
    return term->kind == TERM_CALL || term->kind == TERM_BUILTIN ? term->part_count
                                                                 : MIN(term->part_count, 1);
}

static bool builds_value(const Term *term) {
    if (term->kind == TERM_BUILTIN)
        return term->builtin == BUILTIN_NIL || term->builtin == BUILTIN_CONS;
    return term->kind == TERM_NUMBER || term->kind == TERM_BOOLEAN || term->kind == TERM_FUNCTION;
}

// Returns the subterm to evaluate next and pushes the frames around it, or NULL for a value.
// Every value that it passes is marked as one.
static Term *find_focus(Reducer *r, Term *term) {
    if (term->is_closed_value) return NULL;
    for (uint32_t i = 0; i < strict_part_count(term); i++) {
        vec_push(r->arena, &r->frames, (Frame){term, i});
        Term *focus = find_focus(r, term->parts[i]);
        if (focus) return focus;
        r->frames.count--;
    }
    term->is_closed_value = builds_value(term);
    return term->is_closed_value ? NULL : term;
}

// Wraps `term` in the frames from `first` on.
static Term *plug(Reducer *r, uint32_t first, Term *term) {
    for (uint32_t i = r->frames.count; i-- > first;) {
        Term *outer = algeff_copy_term(r->arena, r->frames.items[i].term);
        outer->parts[r->frames.items[i].hole] = term;
        term = outer;
    }
    return term;
}

// Copies all but closed values. So a redex is never shared, and no binder is met inside itself.
static Term *substitute(Reducer *r, Term *term, const Binder *binder, Term *value) {
    if (term->is_closed_value) return term;
    if (term->kind == TERM_VARIABLE && term->binder == binder) return value;
    Term *copy = algeff_copy_term(r->arena, term);
    for (uint32_t i = 0; i < copy->part_count; i++)
        copy->parts[i] = substitute(r, copy->parts[i], binder, value);
    return copy;
}

// The body of a function or clause, given its argument.
static Term *instantiate(Reducer *r, const Term *abstraction, Term *argument) {
    return substitute(r, abstraction->parts[0], abstraction->binder, argument);
}

static Term *clause_for(const Term *term, const IrEffect *operation) {
    for (uint32_t i = 0; term->kind == TERM_HANDLE && i < operation_count(term); i++)
        if (operation_clause(term, i)->operation == operation) return operation_clause(term, i);
    return NULL;
}

// The frame of the innermost handler whose context is 0-free for the operation.
static uint32_t find_handler(const Reducer *r, const IrEffect *operation) {
    uint32_t freeness = 0;
    for (uint32_t i = r->frames.count; i-- > 0;) {
        const Term *term = r->frames.items[i].term;
        if (term->kind == TERM_LIFT && term->operation == operation) freeness++;
        if (clause_for(term, operation) && freeness-- == 0) return i;
    }
    internal_error("a well-typed operation has no handler");
}

// `λ z E[z]`, where E is the frames from `first` on.
static Term *reify(Reducer *r, uint32_t first, Span span) {
    Term *function = algeff_term(r->arena, TERM_FUNCTION, span, 1);
    Term *variable = algeff_term(r->arena, TERM_VARIABLE, span, 0);
    function->binder = variable->binder = arena_new(r->arena, Binder);
    function->binder->name = symbol_of(r->symbols, "z");
    function->parts[0] = plug(r, first, variable);
    function->is_closed_value = true;
    return function;
}

// Also pops the frames that the resumption takes.
static Term *contract_perform(Reducer *r, const Term *perform) {
    uint32_t index = find_handler(r, perform->operation);
    const Term *handle = r->frames.items[index].term;
    const Term *clause = clause_for(handle, perform->operation);
    Term *resumption = reify(r, handle->is_shallow ? index + 1 : index, perform->span);
    r->frames.count = index;
    return substitute(r, instantiate(r, clause, perform->parts[0]), clause->resumption, resumption);
}

static Term *contract_call(Reducer *r, Term *function, Term *argument) {
    Term *body = instantiate(r, function, argument);
    return function->self ? substitute(r, body, function->self, function) : body;
}

static Term *literal(Reducer *r, const Term *redex, TermKind kind, int64_t number) {
    Term *term = algeff_term(r->arena, kind, redex->span, 0);
    term->number = number;
    return term;
}

static Term *fail(Reducer *r, const Term *redex, const char *complaint) {
    report_error(r->diagnostics, redex->span, "%s", complaint);
    return NULL;
}

static Term *number(Reducer *r, const Term *redex, __int128 exact) {
    bool fits = exact >= -ALGEFF_NUMBER_MAX - 1 && exact <= ALGEFF_NUMBER_MAX;
    return fits ? literal(r, redex, TERM_NUMBER, (int64_t)exact) : fail(r, redex, ALGEFF_OVERFLOW);
}

static Term *contract_arithmetic(Reducer *r, const Term *redex) {
    __int128 left = redex->parts[0]->number, right = redex->parts[1]->number;
    switch (redex->builtin) {
    case BUILTIN_ADD: return number(r, redex, left + right);
    case BUILTIN_SUB: return number(r, redex, left - right);
    case BUILTIN_MUL: return number(r, redex, left * right);
    case BUILTIN_EQ: return literal(r, redex, TERM_BOOLEAN, left == right);
    case BUILTIN_LE: return literal(r, redex, TERM_BOOLEAN, left <= right);
    default: return literal(r, redex, TERM_BOOLEAN, left >= right);
    }
}

static Term *contract_builtin(Reducer *r, const Term *redex) {
    const Term *list = redex->parts[0];
    bool is_cons = list->part_count > 0;
    switch (redex->builtin) {
    case BUILTIN_HEAD: return is_cons ? list->parts[0] : fail(r, redex, ALGEFF_NO_HEAD);
    case BUILTIN_TAIL: return is_cons ? list->parts[1] : fail(r, redex, ALGEFF_NO_TAIL);
    case BUILTIN_IS_NIL: return literal(r, redex, TERM_BOOLEAN, !is_cons);
    case BUILTIN_IS_CONS: return literal(r, redex, TERM_BOOLEAN, is_cons);
    default: return contract_arithmetic(r, redex);
    }
}

// Returns NULL after reporting an error.
static Term *contract(Reducer *r, const Term *focus) {
    Term *const *parts = focus->parts;
    switch (focus->kind) {
    case TERM_CALL: return contract_call(r, parts[0], parts[1]);
    case TERM_LET: return substitute(r, parts[1], focus->binder, parts[0]);
    case TERM_IF: return parts[parts[0]->number ? 1 : 2];
    case TERM_BUILTIN: return contract_builtin(r, focus);
    case TERM_PERFORM: return contract_perform(r, focus);
    case TERM_LIFT: return parts[0];
    case TERM_HANDLE: return instantiate(r, return_clause(focus), parts[0]);
    default: internal_error("a well-typed term is stuck");
    }
}

// An operation is reduced together with its handler and all that lies between them.
static const Term *redex_around(const Reducer *r, const Term *focus) {
    if (!focus || focus->kind != TERM_PERFORM) return focus;
    return r->frames.items[find_handler(r, focus->operation)].term;
}

bool algeff_reduce(FrontendContext *context, Term *program, uint64_t limit, FILE *out) {
    Reducer r = {context->arena, context->symbols, context->diagnostics, {0}};
    for (uint64_t step = 0;; step++) {
        r.frames.count = 0;
        const Term *focus = find_focus(&r, program);
        fprintf(out, "%" PRIu64 ": ", step);
        algeff_print_term(out, program, redex_around(&r, focus));
        if (!focus || ferror(out)) return true;
        if (step == limit) break;
        Term *contractum = contract(&r, focus);
        if (!contractum) return false;
        program = plug(&r, 0, contractum);
    }
    fprintf(out, "stopped at the limit of %" PRIu64 " reductions; --limit raises it\n", limit);
    return true;
}
