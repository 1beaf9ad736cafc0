#include "frontend/helium/check/definitions.h"

#include "frontend/helium/check/coerce.h"
#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/handlers.h"
#include "frontend/helium/check/instances.h"
#include "frontend/helium/check/patterns.h"
#include "frontend/helium/check/recursion.h"
#include "frontend/helium/check/structures.h"
#include "frontend/helium/check/typedefs.h"
#include "frontend/helium/types/generalise.h"

// Whether the expression is of a form that is generalised.
static bool is_value(const Expr *expr) {
    switch (expr->kind) {
    case EXPR_SELECT: return is_value(expr->select.subject);
    case EXPR_ANNOTATED: return is_value(expr->annotated.value);
    case EXPR_APPLY:
    case EXPR_APPLY_INSTANCE:
    case EXPR_LET:
    case EXPR_IF:
    case EXPR_MATCH:
    case EXPR_HANDLE:
    case EXPR_RECORD:
    case EXPR_STRUCT: return false;
    default: return true;
    }
}

Typed he_infer_definition(Checker *c, const Expr *value) {
    if (!is_value(value)) return he_elaborate(c, value, NULL);
    Generalisation generalisation = he_generalisation_begin(c, true);
    Typed result = he_elaborate(c, value, NULL);
    he_generalisation_end(c, generalisation, &result, 1);
    return result;
}

// Whether it is `fn {T : Type} => e` for an `e` that has work to do.
static bool runs_when_instantiated(const Expr *expr) {
    if (expr->kind == EXPR_ANNOTATED) return runs_when_instantiated(expr->annotated.value);
    if (expr->kind != EXPR_FN || expr->fn.param->kind != PARAM_IMPLICIT) return false;
    return !is_value(expr->fn.body) || runs_when_instantiated(expr->fn.body);
}

static void define_name(Checker *c, Name name, Typed value, const Expr *syntax, CoreChain *chain) {
    // Type parameters are erased, so code under them waits in a function for each use of the name.
    bool is_delayed = runs_when_instantiated(syntax);
    if (is_delayed)
        value.core = core_function(c->arena, core_binder(c->arena, NULL), value.core, syntax->span);
    value.core = core_chain_let(c->arena, chain, name.symbol, value.core);
    if (is_delayed)
        value.core = core_call(c->arena, value.core, core_erased(c->arena, 0), name.span);
    value.type = he_open_abstract(c, value.type, name.symbol);
    he_bind_value(c, name, value, BIND_MEMBER);
}

static void check_let(Checker *c, const Def *def, CoreChain *chain) {
    const Pattern *pattern = def->let.pattern;
    const Expr *syntax = def->let.value;
    Typed value;
    if (pattern->kind == PATTERN_ANNOTATED) {
        value = he_elaborate(c, syntax, he_denotation(c, pattern->annotated.type, &kind_type));
        pattern = pattern->annotated.pattern;
    } else {
        value = pattern->kind == PATTERN_VARIABLE ? he_infer_definition(c, syntax)
                                                  : he_elaborate(c, syntax, NULL);
    }
    if (pattern->kind == PATTERN_VARIABLE) {
        define_name(c, pattern->variable, value, syntax, chain);
    } else if (pattern->kind == PATTERN_WILDCARD) {
        core_chain_let(c->arena, chain, NULL, value.core);
    } else {
        value = he_expose(c, value, EXPOSE_INSTANCE_ARROW, syntax->span);
        PatternScope scope = he_pattern_scope(c, BIND_MEMBER);
        CoreClauses *clauses = core_clauses(c->arena, 1, 1, def->span);
        clauses->table.cells[0] = he_check_total_pattern(c, pattern, value.type, &scope);
        core_chain_add(chain, core_match(c->arena, value.core, clauses), &clauses->bodies[0]);
        if (scope.conversions.first)
            core_chain_add(chain, scope.conversions.first, scope.conversions.hole);
    }
}

static void check_open(Checker *c, const Def *def, CoreChain *chain) {
    Typed module = he_elaborate(c, def->open.module, NULL);
    if (!he_expose_structure(c, &module, def->open.module->span)) return;
    module.core = core_chain_let(c->arena, chain, NULL, module.core);
    he_bind_members(c, module, def->open.skips_this,
                    def->open.is_include ? BIND_MEMBER : BIND_LOCAL);
}

// Definitions, and what comes after them.
typedef struct {
    Def *const *defs;
    uint32_t count;
    const Body *rest;
    bool makes_structure;
} Sequence;

static Typed check_sequence(Checker *c, Sequence sequence, Type *expected);

static Typed elaborate_sequence(Checker *c, const Body *body, Type *expected) {
    ScopeMark mark = scope_enter(c);
    Typed result = check_sequence(c, *(const Sequence *)body->data, expected);
    if (!expected) result.type = scope_pack(c, mark, result.type);
    scope_leave(c, mark);
    return result;
}

// No unknown can stand for the type of a structure. So a handler whose own type has to be inferred
// is checked around a rigid `answer` that stands in for it.
typedef struct {
    const Body *body;
    Type *answer;
    Type **actual; // on entry the expected type or NULL, and on exit the body's type
} HiddenBody;

static Typed elaborate_hidden(Checker *c, const Body *body, Type *expected) {
    const HiddenBody *hidden = body->data;
    Variable *instance = vec_last(&c->instances).variable;
    Typed result = hidden->body->elaborate(c, hidden->body, *hidden->actual);
    *hidden->actual = type_avoid(c->t, result.type, instance);
    if (!*hidden->actual) {
        he_report_escape(c, body->span, instance);
        *hidden->actual = c->t->error;
    }
    if (type_is_module(type_resolve(c->t, *hidden->actual)))
        hidden->answer->variable->module = *hidden->actual;
    result.type = hidden->answer;
    return expected ? he_coerce(c, result, expected, body->span, "what this handler handles")
                    : result;
}

static Typed check_let_handle(Checker *c, const Def *def, Sequence later, Type *expected) {
    Body body = {elaborate_sequence, &later, later.makes_structure ? def->span : later.rest->span};
    if (!later.makes_structure || he_passes_result_through(def->handle))
        return he_check_handle(c, def->handle, &body, expected, def->span);
    Type *answer = variable_open(c->t, variable_new(c->t, "Structure", &kind_type, def->span));
    HiddenBody hidden = {&body, answer, &expected};
    Typed result = he_check_handle(c, def->handle, &(Body){elaborate_hidden, &hidden, def->span},
                                   answer, def->span);
    return (Typed){result.core, expected};
}

static Typed check_sequence(Checker *c, Sequence sequence, Type *expected) {
    CoreChain chain = {0};
    Typed result = {0};
    while (!result.core && sequence.count > 0) {
        const Def *def = *sequence.defs++;
        sequence.count--;
        vec_push(c->arena, &c->enclosing, def);
        switch (def->kind) {
        case DEF_LET: check_let(c, def, &chain); break;
        case DEF_LET_REC: he_check_let_rec(c, def, &chain); break;
        case DEF_TYPES: he_check_typedefs(c, def); break;
        case DEF_OPEN: check_open(c, def, &chain); break;
        case DEF_HANDLE: result = check_let_handle(c, def, sequence, expected); break;
        case DEF_VAL: internal_error("a declaration stands among definitions");
        }
        c->enclosing.count--;
        checker_refuel(c, def->span);
    }
    if (!result.core) result = sequence.rest->elaborate(c, sequence.rest, expected);
    result.core = core_chain_close(&chain, result.core);
    return result;
}

Typed he_check_definitions(Checker *c, const DefList *defs, const Body *rest, Type *expected) {
    return check_sequence(c, (Sequence){defs->items, defs->count, rest, false}, expected);
}

static Typed elaborate_members(Checker *c, const Body *body, Type *expected) {
    Typed structure = he_structure_of_scope(c, *(const uint32_t *)body->data, body->span);
    if (c->lacks_names) return (Typed){structure.core, expected ? expected : c->t->error};
    return expected ? he_coerce(c, structure, expected, body->span, NULL) : structure;
}

Typed he_check_structure(Checker *c, const DefList *defs, Type *expected, Span span) {
    uint32_t first = c->bindings.count;
    Body members = {elaborate_members, &first, span};
    return check_sequence(c, (Sequence){defs->items, defs->count, &members, true}, expected);
}
