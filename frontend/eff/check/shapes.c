#include "frontend/eff/check/shapes.h"

#include "frontend/eff/check/sizes.h"
#include "frontend/eff/check/type_text.h"

void eff_expect_type(Checker *c, Span span, const char *what, Type *actual, Type *expected) {
    Unification outcome = eff_unify(&c->walker, actual, expected);
    if (outcome == UNIFIED) return;
    if (outcome == UNIFY_TOO_LARGE || eff_is_too_large(&c->walker, actual) ||
        eff_is_too_large(&c->walker, expected))
        eff_refuse_large_type(c, span);
    TypeNamer namer = {.arena = c->arena};
    const char *has = eff_type_text(&namer, actual), *needs = eff_type_text(&namer, expected);
    FAIL(&c->failure, span, "this %s has type `%s`, but `%s` is expected%s", what, has, needs,
         outcome == UNIFY_CYCLE ? ", and a type cannot contain itself" : "");
}

Type *eff_shape_like(Checker *c, TypeKind kind, TypeDeclaration *declaration, uint32_t count,
                     Type *model) {
    model = solved(model);
    if (model->kind == kind && model->declaration == declaration && model->arguments.count == count)
        return model;
    Types arguments = {arena_array(c->arena, Type *, count), count, count};
    for (uint32_t i = 0; i < count; i++) arguments.items[i] = fresh_type(c);
    Type *shape = eff_compound_type(c->arena, kind, arguments);
    shape->declaration = declaration;
    return shape;
}

Types eff_expect_tuple(Checker *c, Span span, const char *what, uint32_t count, Type *expected) {
    if (count > IR_MAX_FIELDS)
        FAIL(&c->failure, span, "a tuple has at most %d components", IR_MAX_FIELDS);
    Type *tuple = eff_shape_like(c, TYPE_TUPLE, NULL, count, expected);
    eff_expect_type(c, span, what, tuple, expected);
    return tuple->arguments;
}

Type *eff_expect_member(Checker *c, Span span, const char *what, const Member *member,
                        Type *expected) {
    TypeDeclaration *owner = member->owner;
    Type *named = eff_shape_like(c, TYPE_NAMED, owner, owner->parameters.count, expected);
    eff_expect_type(c, span, what, named, expected);
    return member->type ? eff_specialise(&c->walker, member->type, named) : NULL;
}

Type *eff_literal_type(Checker *c, Literal literal) {
    static const BuiltIn types[] = {[LITERAL_INTEGER] = BUILT_IN_INT,
                                    [LITERAL_FLOAT] = BUILT_IN_FLOAT,
                                    [LITERAL_STRING] = BUILT_IN_STRING};
    return c->built_in[types[literal.kind]];
}

const Member *eff_find_constructor(Checker *c, Name name, bool has_argument) {
    const Member *constructor = meanings_of(c, name.symbol)->constructor;
    if (!constructor) FAIL(&c->failure, name.span, "unknown constructor `%s`", name.symbol->text);
    if (has_argument != (constructor->type != NULL))
        FAIL(&c->failure, name.span, "the constructor `%s` %s argument", name.symbol->text,
             has_argument ? "takes no" : "needs an");
    return constructor;
}

const Member *eff_find_field(Checker *c, Name label, const Member *first, bool **is_given) {
    const Member *field = meanings_of(c, label.symbol)->field;
    const char *name = label.symbol->text;
    if (!field) FAIL(&c->failure, label.span, "unknown field `%s`", name);
    if (first && field->owner != first->owner)
        FAIL(&c->failure, label.span, "the record `%s` has no field `%s`",
             first->owner->name.symbol->text, name);
    if (!*is_given) *is_given = arena_array(c->arena, bool, field->owner->members.count);
    if ((*is_given)[field->index])
        FAIL(&c->failure, label.span, "the field `%s` is given twice", name);
    (*is_given)[field->index] = true;
    return field;
}
