// handlers.c: `handle` and `handler`.
//
// A handler value is a function of the body, which is a function of the instance:
//
//     handler clauses end           fn body => handle `a in body `a with clauses
//     handle `a in e with h         h (fn `a => e)
//
// and `finally` is a match on the result of the whole.
#include "frontend/helium/check/handlers.h"

#include "frontend/helium/check/clauses.h"
#include "frontend/helium/check/coerce.h"
#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/functions.h"
#include "frontend/helium/check/instances.h"
#include "frontend/helium/check/structures.h"
#include "frontend/helium/types/generalise.h"

bool he_passes_result_through(const Installation *installation) {
    return installation->is_inline && he_count_clauses(installation->handler, CLAUSE_RETURN) == 0 &&
           he_count_clauses(installation->handler, CLAUSE_FINALLY) == 0;
}

// Handling

// Checks a body under a new instance. No unknown from outside can see the instance, so checking
// against a type from outside is what keeps it from escaping. Of `handler`, only the signature and
// the input matter, and the input's type is NULL if it is to be inferred.
static Typed check_body(Checker *c, const Installation *installation, const Body *body,
                        const Type *handler, Instance *instance, Span span) {
    Type *expected = handler->parts[HANDLER_INPUT];
    Type *outside = he_expected_or_unknown(c, expected);
    ScopeMark mark = scope_enter(c);
    AllowedEffect outer = c->effect;
    *instance =
        he_bind_instance(c, installation->instance, handler->parts[HANDLER_SIGNATURE], span);
    c->effect.row =
        type_union(c->t, instance->variable->type, handler->parts[HANDLER_INPUT_EFFECT]);
    Typed result = body->elaborate(c, body, expected);
    if (!expected && type_is_module(type_resolve(c->t, result.type))) {
        result.type = type_avoid(c->t, result.type, instance->variable);
        if (!result.type) {
            he_report_escape(c, body->span, instance->variable);
            result = he_typed_error(c);
        }
    } else if (!expected) {
        result = he_coerce(c, result, outside, body->span, NULL);
    }
    c->effect = outer;
    scope_leave(c, mark);
    return result;
}

static AllowedEffect effect_within_current(Checker *c) {
    return (AllowedEffect){he_effect_unknown_within(c->t, c->effect.row), c->effect.reason};
}

static Typed check_inline_handle(Checker *c, const Installation *installation, const Body *body,
                                 Type *expected, Span span) {
    Handler h;
    he_read_heads(c, &h, installation->handler,
                  he_annotation_or_unknown(c, installation->signature, &kind_signature), span);
    h.effect = effect_within_current(c);
    Type *input = he_passes_result_through(installation) ? expected : NULL;
    Instance instance;
    Typed result = check_body(c, installation, body,
                              type_handler(c->t, h.signature, h.effect.row, input, NULL, NULL),
                              &instance, span);
    return he_finish_handler(c, &h, instance.run_time, result, expected);
}

// The result's type is a handler type, all of whose parts are the error if it is no handler.
static Typed infer_handler_operand(Checker *c, const Expr *expr) {
    Typed handler = he_expose_as(c, he_elaborate(c, expr, NULL), TYPE_HANDLER, expr->span);
    if (handler.type->tag == TYPE_HANDLER) return handler;
    he_report_misuse(c, expr->span, handler.type, "a handler");
    Type *error = c->t->error;
    return (Typed){handler.core, type_handler(c->t, error, error, error, error, error)};
}

Typed he_check_handle(Checker *c, const Installation *installation, const Body *body,
                      Type *expected, Span span) {
    if (installation->is_inline) return check_inline_handle(c, installation, body, expected, span);
    Span operand = installation->handler->span;
    Type *signature = he_annotation_or_unknown(c, installation->signature, &kind_signature);
    Typed handler = infer_handler_operand(c, installation->handler);
    Type *const *parts = handler.type->parts;
    if (!he_unify(c->t, parts[HANDLER_SIGNATURE], signature))
        he_report_mismatch(c, operand, "the handler's signature", parts[HANDLER_SIGNATURE],
                           signature);
    Type *effect = effect_within_current(c).row;
    if (!he_effect_fit(c->t, parts[HANDLER_OUTPUT_EFFECT], effect))
        he_report_effect_mismatch(c, operand, operand);
    Instance instance;
    Core *handled = check_body(c, installation, body, handler.type, &instance, span).core;
    Core *call =
        core_call(c->arena, handler.core, he_instance_function(c, instance, handled, span), span);
    Typed result = he_typed(c, call, parts[HANDLER_OUTPUT]);
    if (expected) result = he_coerce(c, result, expected, span, "the handler's result");
    if (!he_effect_fit(c->t, effect, c->effect.row)) he_report_effect_mismatch(c, span, (Span){0});
    return result;
}

// Handler values

// Checks the clauses against the parts of a handler type.
static Core *check_handler_against(Checker *c, Handler *h, const Type *type) {
    Type *const *parts = type->parts;
    CoreVariable *body = core_new_variable(c->arena, symbol_of(c->context->symbols, "body"));
    CoreVariable *instance = core_new_variable(c->arena, NULL);
    Core *call = core_call(c->arena, core_variable(c->arena, body),
                           core_variable(c->arena, instance), h->span);
    Typed result = he_typed(c, call, parts[HANDLER_INPUT]);
    if (h->on_return.count == 0 && h->finally.count == 0)
        result = he_coerce(c, result, parts[HANDLER_OUTPUT], h->span, "the handler's result");
    result = he_finish_handler(c, h, instance, result, parts[HANDLER_OUTPUT]);
    MatchPattern *parameter = core_binder(c->arena, body);
    parameter->rep = REP_PTR;
    return core_function(c->arena, parameter, result.core, h->span);
}

Typed he_check_handler(Checker *c, const Expr *expr, Type *expected) {
    Types *t = c->t;
    Type *type = expected ? he_open_expected(c, expected) : NULL;
    bool is_checked = type && type->tag == TYPE_HANDLER;
    if (!is_checked) {
        Type *effect = type_unknown(t, &kind_effect);
        Type *output_effect =
            he_count_clauses(expr, CLAUSE_FINALLY) > 0 ? type_unknown(t, &kind_effect) : effect;
        type =
            type_handler(c->t, type_unknown(t, &kind_signature), effect,
                         type_unknown(t, &kind_type), output_effect, type_unknown(t, &kind_type));
    }
    AllowedEffect outer = c->effect;
    c->effect =
        (AllowedEffect){type->parts[HANDLER_OUTPUT_EFFECT],
                        is_checked ? "the type that the handler must have allows no more" : NULL};
    Handler h;
    he_read_heads(c, &h, expr, type->parts[HANDLER_SIGNATURE], expr->span);
    h.effect = effect_within_current(c);
    if (!he_effect_fit(t, type->parts[HANDLER_INPUT_EFFECT], h.effect.row))
        he_report_effect_mismatch(c, expr->span, (Span){0});
    Core *core = check_handler_against(c, &h, type);
    c->effect = outer;
    return (Typed){core, is_checked ? expected : type};
}
