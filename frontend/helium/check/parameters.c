#include "frontend/helium/check/parameters.h"

#include "frontend/helium/check/denotations.h"

// The value of a type that carries no data, or NULL if `type` is not of that sort.
static Core *erased_value(Checker *c, Type *type) {
    uint32_t arity = 0;
    for (;;) {
        type = type_resolve(c->t, type);
        if (type->tag == TYPE_DENOTES || type->tag == TYPE_ERROR)
            return core_erased(c->arena, arity);
        if (type->tag != TYPE_ARROW && type->tag != TYPE_INSTANCE_ARROW && type->tag != TYPE_FORALL)
            return NULL;
        arity += type->tag != TYPE_FORALL;
        type = type->parts[type->tag == TYPE_ARROW ? ARROW_RESULT : BINDER_BODY];
    }
}

void he_bind_implicit(Checker *c, const Param *param, Type *type) {
    Typed value = {erased_value(c, type), type};
    if (!value.core) {
        report_error(
            c->diagnostics, param->span,
            "an implicit parameter must be a `Type`, an `Effect`, a `Sig` or a function to one");
        value = he_typed_error(c);
    }
    he_bind_value(c, param->name, value, BIND_LOCAL);
}

static void bind_pattern_parameter(Checker *c, Parameter *parameter, const Pattern *pattern) {
    const Expr *annotation = NULL;
    if (pattern->kind == PATTERN_ANNOTATED) {
        annotation = pattern->annotated.type;
        pattern = pattern->annotated.pattern;
    }
    const Symbol *owner = pattern->kind == PATTERN_VARIABLE ? pattern->variable.symbol : NULL;
    parameter->type = he_open_named(c, he_annotation_or_unknown(c, annotation, &kind_type), owner,
                                    &parameter->quantified);
    parameter->inside = scope_enter(c);
    parameter->variables = he_pattern_scope(c, BIND_LOCAL);
    parameter->pattern = he_check_total_pattern(c, pattern, parameter->type, &parameter->variables);
}

Parameter he_bind_parameter(Checker *c, const Param *param) {
    Parameter parameter = {.syntax = param};
    if (param->kind == PARAM_PATTERN) {
        bind_pattern_parameter(c, &parameter, param->pattern);
        return parameter;
    }
    if (param->kind == PARAM_INSTANCE) {
        parameter.type = he_annotation_or_unknown(c, param->annotation, &kind_signature);
        parameter.instance = he_bind_instance(c, param->name, parameter.type, param->span);
    } else {
        parameter.type =
            he_open_named(c, he_annotation_or_unknown(c, param->annotation, &kind_type),
                          param->name.symbol, &parameter.quantified);
        if (param->name.symbol)
            vec_each (variable, &parameter.quantified) variable->span = param->name.span;
        if (param->kind == PARAM_IMPLICIT)
            he_bind_implicit(c, param, parameter.type);
        else if (param->name.symbol) // in a type, where nothing is evaluated
            he_bind_value(c, param->name, (Typed){core_erased(c->arena, 0), parameter.type},
                          BIND_LOCAL);
    }
    parameter.inside = scope_enter(c);
    return parameter;
}

Type *he_close_parameter(Checker *c, const Parameter *parameter, Type *effect, Type *result) {
    Variable *instance = parameter->instance.variable;
    if (instance) {
        type_raise_over(c->t, result, instance);
        return type_instance_arrow(c->t, instance, parameter->type, result);
    }
    if (parameter->syntax->kind != PARAM_IMPLICIT)
        result = type_arrow(c->t, parameter->type, effect, result);
    return type_binders(c->t, TYPE_FORALL, parameter->quantified.items, parameter->quantified.count,
                        result);
}
