#include "frontend/helium/check/applications.h"

#include <string.h>

#include "frontend/helium/check/coerce.h"
#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/instances.h"
#include "frontend/helium/check/paths.h"
#include "frontend/helium/check/structures.h"

typedef struct {
    const Expr *head;
    const Expr **steps; // the applications, innermost first
    uint32_t count;
    Type *expected; // of the whole, or NULL
    bool is_anticipated;
} Spine;

static const Expr *function_of(const Expr *expr) {
    if (expr->kind == EXPR_APPLY) return expr->apply.function;
    return expr->kind == EXPR_APPLY_INSTANCE ? expr->apply_instance.function : NULL;
}

static Spine spine_of(Checker *c, const Expr *expr, Type *expected) {
    Spine spine = {.head = expr, .expected = expected};
    for (; function_of(spine.head); spine.head = function_of(spine.head)) spine.count++;
    spine.steps = arena_array(c->arena, const Expr *, spine.count);
    for (uint32_t i = spine.count; i-- > 0; expr = function_of(expr)) spine.steps[i] = expr;
    return spine;
}

static Typed apply_instance(Checker *c, Typed function, const Expr *step) {
    Span span = step->apply_instance.function->span;
    function = he_expose_as(c, function, TYPE_INSTANCE_ARROW, span);
    Typed instance = he_resolve_name(c, SPACE_INSTANCE, step->apply_instance.instance);
    if (function.type->tag != TYPE_INSTANCE_ARROW) {
        he_report_misuse(c, span, function.type, "a function of an instance");
        return he_typed_error(c);
    }
    Type *wanted = function.type->parts[INSTANCE_ARROW_SIGNATURE];
    Type *given =
        instance.type->tag == TYPE_ERROR ? instance.type : instance.type->variable->signature;
    if (!he_unify(c->t, given, wanted)) {
        he_report_mismatch(c, step->apply_instance.instance.span, "the signature of this instance",
                           given, wanted);
        instance = he_typed_error(c);
    }
    return he_apply_to_instance(c, function, instance, step->span);
}

static bool is_sequence(const Spine *spine) {
    return spine->head->kind == EXPR_NAME && strcmp(spine->head->name.symbol->text, ";") == 0;
}

// Lets the expected type reach the arguments, so that a mismatch is reported in the argument that
// causes it. This is done only where the result is going to be equated with that type anyway.
static void anticipate_result(Checker *c, Spine *spine, Type *type, uint32_t step) {
    for (; step < spine->count; step++) {
        if (type->tag != TYPE_ARROW) return;
        type = type_resolve(c->t, type->parts[ARROW_RESULT]);
    }
    Type *expected = type_resolve(c->t, spine->expected);
    if (expected->tag == TYPE_RIGID && (type->tag == TYPE_RIGID || is_sequence(spine)))
        he_try_unify(c->t, type, expected);
    spine->is_anticipated = true;
}

// A functor's argument may define the types that the functor is instantiated with, so those must
// come into scope first.
static bool takes_module(Checker *c, Type *function) {
    for (;;) {
        function = type_resolve(c->t, function);
        int inner = function->tag == TYPE_STRUCTURE
                        ? he_structure_find(function, SPACE_VALUE, c->this_name)
                        : NO_MEMBER;
        if (inner == NO_MEMBER && function->tag != TYPE_FORALL) break;
        function = function->parts[inner == NO_MEMBER ? BINDER_BODY : inner];
    }
    return function->tag == TYPE_ARROW &&
           type_resolve(c->t, function->parts[ARROW_PARAMETER])->tag == TYPE_STRUCTURE;
}

static bool may_define_types(const Expr *expr) {
    return expr->kind == EXPR_STRUCT || expr->kind == EXPR_APPLY || expr->kind == EXPR_ANNOTATED ||
           expr->kind == EXPR_LET;
}

static void report_not_a_function(Checker *c, const Spine *spine, uint32_t step, Type *type) {
    if (he_report_misuse(c, spine->steps[step]->apply.function->span, type, "a function") &&
        step > 0)
        report_help(c->diagnostics,
                    "%s is given too many arguments; is a `;` or an operator missing?",
                    he_quote_source(c, spine->head->span, "the function"));
}

static Typed apply_value(Checker *c, Typed function, Spine *spine, uint32_t step) {
    const Expr *call = spine->steps[step], *operand = call->apply.argument;
    Typed argument = {0};
    if (may_define_types(operand) && takes_module(c, function.type)) {
        argument = he_elaborate(c, operand, NULL);
        argument.type = he_open_abstract(c, argument.type, NULL);
    }
    function = he_expose_as(c, function, TYPE_ARROW, call->apply.function->span);
    if (function.type->tag != TYPE_ARROW) {
        report_not_a_function(c, spine, step, function.type);
        he_elaborate(c, operand, c->t->error);
        return he_typed_error(c);
    }
    if (spine->expected && !spine->is_anticipated) anticipate_result(c, spine, function.type, step);
    Type *const *arrow = function.type->parts;
    Argument outer = c->argument;
    c->argument = (Argument){spine->head, operand->span};
    argument = argument.core ? he_coerce(c, argument, arrow[ARROW_PARAMETER], operand->span, NULL)
                             : he_elaborate(c, operand, arrow[ARROW_PARAMETER]);
    c->argument = outer;
    Typed result = he_typed(c, core_call(c->arena, function.core, argument.core, call->span),
                            arrow[ARROW_RESULT]);
    // The result comes first, because fitting the effect solves its unknowns greedily.
    if (spine->expected && step + 1 == spine->count)
        result = he_coerce(c, result, spine->expected, call->span, NULL);
    if (!he_effect_fit(c->t, arrow[ARROW_EFFECT], c->effect.row))
        he_report_effect_mismatch(c, call->span, spine->head->span);
    return result;
}

Typed he_check_application(Checker *c, const Expr *expr, Type *expected) {
    Spine spine = spine_of(c, expr, expected);
    Typed result = he_elaborate(c, spine.head, NULL);
    ARRAY_EACH (step, spine.steps, spine.count)
        result = step->kind == EXPR_APPLY ? apply_value(c, result, &spine, step_index)
                                          : apply_instance(c, result, step);
    return result;
}
