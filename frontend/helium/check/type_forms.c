#include "frontend/helium/check/type_forms.h"

#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/parameters.h"
#include "frontend/helium/check/paths.h"
#include "frontend/helium/check/signatures.h"

static Type *row_denotation(Checker *c, const Row *row) {
    TypeList items = {0};
    if (!row) return c->t->pure;
    vec_each (item, &row->items)
        vec_push(c->arena, &items,
                 item.effect ? he_denotation(c, item.effect, &kind_effect)
                             : he_resolve_name(c, SPACE_INSTANCE, item.instance).type);
    return type_row(c->t, items.items, items.count);
}

static Type *kind_denotation(Checker *c, const Expr *expr) {
    static const Kind *const kinds[] = {
        [KIND_KEYWORD_TYPE] = &kind_type,
        [KIND_KEYWORD_EFFECT] = &kind_effect,
        [KIND_KEYWORD_SIG] = &kind_signature,
    };
    Variable *variable = variable_new(c->t, NULL, kinds[expr->kind_keyword], expr->span);
    return type_binder(c->t, TYPE_EXISTS, variable, type_denotes(c->t, variable->type));
}

// Replaces each abstract part of `result` by a new function of the parameter's variables, and adds
// those functions to `hoisted`.
static Type *hoist(Checker *c, const Parameter *parameter, Type *result, VariableList *hoisted) {
    if (result->tag != TYPE_EXISTS) return result;
    TypeList arguments = {0};
    vec_each (variable, &parameter->quantified) vec_push(c->arena, &arguments, variable->type);
    if (parameter->instance.variable)
        vec_push(c->arena, &arguments, parameter->instance.variable->type);
    Substitution s = substitution_new(c->t);
    for (; result->tag == TYPE_EXISTS; result = result->parts[BINDER_BODY]) {
        Variable *function = variable_copy(c->t, result->variable);
        for (uint32_t i = arguments.count; i-- > 0;)
            function->kind = kind_arrow(c->t, arguments.items[i]->variable->kind, function->kind);
        substitution_set(s, result->variable,
                         type_applied(c->t, function, arguments.items, arguments.count));
        vec_push(c->arena, hoisted, function);
    }
    return he_substitute(s, result);
}

static Type *arrow_denotation(Checker *c, const Expr *expr) {
    const Row *row = expr->arrow.effect;
    Parameter parameter = he_bind_parameter(c, expr->arrow.param);
    if (row && expr->arrow.param->kind != PARAM_VALUE) {
        report_error(c->diagnostics, row->span, "an arrow from %s parameter cannot have an effect",
                     parameter.instance.variable ? "an instance" : "an implicit");
        report_help(c->diagnostics, "put it on an arrow from a value, as in: Unit ->[E] T");
    }
    Type *effect = row_denotation(c, row);
    Type *result = he_denotation(c, expr->arrow.result, &kind_type);
    VariableList hoisted = {0};
    if (!row) result = hoist(c, &parameter, result, &hoisted);
    return type_binders(c->t, TYPE_EXISTS, hoisted.items, hoisted.count,
                        he_close_parameter(c, &parameter, effect, result));
}

static Type *handler_denotation(Checker *c, const Expr *expr) {
    Type *type = type_new(c->t, TYPE_HANDLER, HANDLER_PART_COUNT);
    type->parts[HANDLER_SIGNATURE] =
        he_denotation(c, expr->handler_type.signature, &kind_signature);
    type->parts[HANDLER_INPUT_EFFECT] = row_denotation(c, expr->handler_type.input_effect);
    type->parts[HANDLER_INPUT] = he_denotation(c, expr->handler_type.input, &kind_type);
    type->parts[HANDLER_OUTPUT_EFFECT] = row_denotation(c, expr->handler_type.output_effect);
    type->parts[HANDLER_OUTPUT] = he_denotation(c, expr->handler_type.output, &kind_type);
    return type;
}

Typed he_check_type_form(Checker *c, const Expr *expr) {
    ScopeMark mark = scope_enter(c);
    Type *denoted = NULL;
    switch (expr->kind) {
    case EXPR_KIND: denoted = kind_denotation(c, expr); break;
    case EXPR_ARROW: denoted = arrow_denotation(c, expr); break;
    case EXPR_HANDLER_TYPE: denoted = handler_denotation(c, expr); break;
    case EXPR_EFFECT: denoted = row_denotation(c, expr->effect); break;
    default: denoted = scope_pack(c, mark, he_signature_of(c, &expr->members, expr->span)); break;
    }
    scope_leave(c, mark);
    return (Typed){core_erased(c->arena, 0), type_denotes(c->t, denoted)};
}
