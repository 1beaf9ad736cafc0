#include "frontend/helium/check/elaborate.h"

#include "frontend/helium/check/coerce.h"

Typed he_elaborate(Checker *c, const Expr *expr, Type *expected) {
    // Some annotations are checked more than once, which is exponential if they nest.
    if (c->has_given_up) return (Typed){he_typed_error(c).core, expected ? expected : c->t->error};
    ScopeMark mark = scope_enter(c);
    Typed result = c->elaborate_form(c, expr, expected);
    if (!expected)
        result.type = scope_pack(c, mark, result.type);
    else if (result.type != expected)
        result = he_coerce(c, result, expected, expr->span, NULL);
    scope_leave(c, mark);
    checker_refuel(c, expr->span);
    return result;
}

Typed he_elaborate_with_effect(Checker *c, const Expr *expr, Type *expected, AllowedEffect effect) {
    AllowedEffect outer = c->effect;
    c->effect = effect;
    Typed result = he_elaborate(c, expr, expected);
    c->effect = outer;
    return result;
}

Type *he_expected_or_unknown(Checker *c, Type *expected) {
    return expected ? expected : type_unknown(c->t, &kind_type);
}

static Typed elaborate_expression_body(Checker *c, const Body *body, Type *expected) {
    return he_elaborate(c, body->data, expected);
}

Body he_body_of_expression(const Expr *expr) {
    return (Body){elaborate_expression_body, expr, expr->span};
}
