#include "frontend/helium/check/functions.h"

#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/instances.h"
#include "frontend/helium/check/parameters.h"
#include "frontend/helium/check/patterns.h"

static const char instance_body_is_pure[] =
    "the code under an instance parameter must be pure; add a value parameter such as `()`";
static const char implicit_body_is_pure[] = "the code under an implicit parameter must be pure";

// The effect that the body of an inferred function is checked against. A function that only returns
// another is pure, which keeps a partial application from sharing the effect of the whole.
static AllowedEffect body_effect(Checker *c, const Expr *function, const Parameter *parameter) {
    if (parameter->syntax->kind == PARAM_INSTANCE)
        return (AllowedEffect){c->t->pure, instance_body_is_pure};
    if (parameter->syntax->kind == PARAM_IMPLICIT)
        return (AllowedEffect){c->t->pure, implicit_body_is_pure};
    if (function->fn.body->kind == EXPR_FN) return (AllowedEffect){c->t->pure, NULL};
    Type *effect = type_unknown(c->t, &kind_effect);
    effect->variable->scope = parameter->inside.type_scope;
    return (AllowedEffect){effect, NULL};
}

static Core *function_core(Checker *c, Parameter *parameter, Core *body, Span span) {
    if (parameter->instance.variable)
        return he_instance_function(c, parameter->instance, body, span);
    if (!parameter->pattern) return body;
    return core_function(c->arena, parameter->pattern,
                         core_chain_close(&parameter->variables.conversions, body), span);
}

static Typed infer_function(Checker *c, const Expr *expr) {
    Parameter parameter = he_bind_parameter(c, expr->fn.param);
    AllowedEffect effect = body_effect(c, expr, &parameter);
    Typed body = he_elaborate_with_effect(c, expr->fn.body, NULL, effect);
    Type *result = scope_pack(c, parameter.inside, body.type);
    Typed function = {function_core(c, &parameter, body.core, expr->span),
                      he_close_parameter(c, &parameter, effect.row, result)};
    scope_leave(c, parameter.inside);
    return function;
}

Type *he_declared_function_type(Checker *c, const Expr *expr) {
    if (expr->kind == EXPR_ANNOTATED) return he_denotation(c, expr->annotated.type, &kind_type);
    if (expr->kind != EXPR_FN) return type_unknown(c->t, &kind_type);
    ScopeMark outside = scope_enter(c);
    Parameter parameter = he_bind_parameter(c, expr->fn.param);
    Type *effect = body_effect(c, expr, &parameter).row;
    Type *result = scope_pack(c, parameter.inside, he_declared_function_type(c, expr->fn.body));
    // What is not annotated may yet turn out to mention the type parameters.
    for (uint32_t i = parameter.quantified.count; i-- > 0;) {
        type_raise_over(c->t, effect, parameter.quantified.items[i]);
        type_raise_over(c->t, result, parameter.quantified.items[i]);
    }
    scope_leave(c, outside);
    return he_close_parameter(c, &parameter, effect, result);
}

// Checks `fn {T : K} => body` by naming the variable of `forall`. Returns NULL if it is no `K`.
static Core *check_implicit_function(Checker *c, const Expr *expr, Type *forall) {
    const Param *param = expr->fn.param;
    Type *annotation =
        type_resolve(c->t, he_annotation_or_unknown(c, param->annotation, &kind_type));
    if (annotation->tag != TYPE_EXISTS ||
        !kind_equal(annotation->variable->kind, forall->variable->kind))
        return NULL;
    Variable *variable = variable_copy(c->t, forall->variable);
    variable->name = param->name.symbol->text;
    variable->span = param->name.span;
    he_bind_implicit(c, param, type_enter(c->t, annotation, variable_open(c->t, variable)));
    return he_elaborate_with_effect(c, expr->fn.body, type_enter(c->t, forall, variable->type),
                                    (AllowedEffect){c->t->pure, implicit_body_is_pure})
        .core;
}

static Core *check_instance_function(Checker *c, const Expr *expr, const Type *arrow) {
    const Param *param = expr->fn.param;
    Type *signature = arrow->parts[INSTANCE_ARROW_SIGNATURE];
    if (param->annotation) {
        Type *written = he_denotation(c, param->annotation, &kind_signature);
        if (!he_unify(c->t, written, signature))
            he_report_mismatch(c, param->annotation->span, "the signature of this instance",
                               written, signature);
    }
    Instance instance = he_bind_instance(c, param->name, signature, param->span);
    Typed body =
        he_elaborate_with_effect(c, expr->fn.body, type_enter(c->t, arrow, instance.variable->type),
                                 (AllowedEffect){c->t->pure, instance_body_is_pure});
    return he_instance_function(c, instance, body.core, expr->span);
}

static Core *check_value_function(Checker *c, const Expr *expr, const Type *arrow) {
    Parameter parameter = {.variables = he_pattern_scope(c, BIND_LOCAL)};
    parameter.pattern = he_check_total_pattern(c, expr->fn.param->pattern,
                                               arrow->parts[ARROW_PARAMETER], &parameter.variables);
    AllowedEffect effect = {arrow->parts[ARROW_EFFECT],
                            "the type that the enclosing function must have allows no more"};
    Typed body = he_elaborate_with_effect(c, expr->fn.body, arrow->parts[ARROW_RESULT], effect);
    return function_core(c, &parameter, body.core, expr->span);
}

Type *he_open_expected(Checker *c, Type *expected) {
    for (;;) {
        expected = type_resolve(c->t, expected);
        if (expected->tag == TYPE_FORALL)
            expected = type_open(c->t, expected, TYPE_FORALL, ALL_BINDERS, NULL);
        else if (expected->tag == TYPE_EXISTS)
            expected = type_instantiate(c->t, expected, TYPE_EXISTS, ALL_BINDERS);
        else
            return expected;
    }
}

// Returns NULL, having checked nothing, if `expected` is of no help.
static Core *check_function_against(Checker *c, const Expr *expr, Type *expected) {
    Types *t = c->t;
    ParamKind kind = expr->fn.param->kind;
    if (kind == PARAM_IMPLICIT) {
        expected = type_resolve(t, expected);
        return expected->tag == TYPE_FORALL ? check_implicit_function(c, expr, expected) : NULL;
    }
    TypeTag tag = kind == PARAM_INSTANCE ? TYPE_INSTANCE_ARROW : TYPE_ARROW;
    expected = he_open_expected(c, expected);
    if (expected->tag == TYPE_UNKNOWN && type_shape_unknown(t, expected, tag))
        expected = type_resolve(t, expected);
    if (expected->tag == TYPE_ERROR && tag == TYPE_ARROW)
        expected = type_arrow(t, t->error, t->error, t->error);
    if (expected->tag != tag) return NULL;
    return (tag == TYPE_ARROW ? check_value_function : check_instance_function)(c, expr, expected);
}

Typed he_check_function(Checker *c, const Expr *expr, Type *expected) {
    Core *core = expected ? check_function_against(c, expr, expected) : NULL;
    return core ? (Typed){core, expected} : infer_function(c, expr);
}
