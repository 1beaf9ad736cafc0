#include "frontend/helium/check/denotations.h"

#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/structures.h"

AllowedEffect he_effect_of_types(const Checker *c) {
    return (AllowedEffect){c->t->pure, "an expression that stands for a type must be pure"};
}

static Type *denoted_by(Checker *c, const Expr *expr, Type *type, const Kind *kind) {
    static const char *const roles[] = {"a type", "an effect", "an effect signature"};
    Span span = expr->span;
    if (type->tag == TYPE_UNKNOWN) { // as that of the parameter `(type T)` is
        Type *unknown = type_unknown(c->t, kind);
        if (expr->kind == EXPR_NAME) unknown->variable->name = expr->name.symbol->text;
        he_unify(c->t, type, type_denotes(c->t, unknown));
        type = type_resolve(c->t, type);
    }
    if (type->tag == TYPE_DENOTES) {
        Type *denoted = type_resolve(c->t, type->parts[0]);
        if (denoted->tag == TYPE_ERROR || kind_equal(type_kind(c->t, denoted), kind))
            return denoted;
    }
    if (type->tag != TYPE_DENOTES && type_final_result(c->t, type)->tag == TYPE_DENOTES)
        report_error(c->diagnostics, span, "%s is not %s: it needs more arguments",
                     he_quote_source(c, span, "this expression"), roles[kind->tag]);
    else
        he_report_misuse(c, span, type, roles[kind->tag]);
    return c->t->error;
}

Type *he_denotation(Checker *c, const Expr *expr, const Kind *kind) {
    ScopeMark mark = scope_enter(c);
    Typed value = he_elaborate_with_effect(c, expr, NULL, he_effect_of_types(c));
    Type *denoted =
        denoted_by(c, expr, he_expose(c, value, EXPOSE_ANYTHING, expr->span).type, kind);
    if (scope_pack(c, mark, denoted) != denoted) {
        report_error(c->diagnostics, expr->span,
                     "this makes a new abstract type, which has no name here");
        report_help(c->diagnostics, "bind it first, as in: let type T = ... in");
        denoted = c->t->error;
    }
    scope_leave(c, mark);
    return denoted;
}

Type *he_annotation_or_unknown(Checker *c, const Expr *annotation, const Kind *kind) {
    return annotation ? he_denotation(c, annotation, kind) : type_unknown(c->t, kind);
}
