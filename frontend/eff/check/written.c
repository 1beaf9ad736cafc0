#include "frontend/eff/check/written.h"

#include "frontend/eff/check/sizes.h"

// Whether a type variable that has not been seen is a new unknown, as in an annotation.
typedef enum { VARIABLES_CLOSED, VARIABLES_OPEN } VariablePolicy;

static Type *denote(Checker *c, const TypeExpr *written, VariablePolicy policy);

static Type *denote_whole(Checker *c, const TypeExpr *written, VariablePolicy policy) {
    Type *type = denote(c, written, policy);
    eff_limit_size(c, written->name.span, type);
    return type;
}

static Type *denote_variable(Checker *c, Name name, VariablePolicy policy) {
    vec_each (known, &c->type_variables)
        if (known.name == name.symbol) return known.type;
    if (policy == VARIABLES_CLOSED)
        FAIL(&c->failure, name.span, "`%s` is not a parameter of this declaration",
             name.symbol->text);
    vec_push(c->arena, &c->type_variables, (NamedVariable){name.symbol, fresh_type(c)});
    return vec_last(&c->type_variables).type;
}

Type *eff_declared_type(Checker *c, const TypeDeclaration *owner, const TypeExpr *written) {
    NamedVariables outer = c->type_variables;
    c->type_variables = (NamedVariables){0};
    vec_each (name, &owner->parameter_names)
        vec_push(c->arena, &c->type_variables,
                 (NamedVariable){name.symbol, owner->parameters.items[name_index]});
    Type *type = denote_whole(c, written, VARIABLES_CLOSED);
    c->type_variables = outer;
    return type;
}

Type *eff_expansion_of(Checker *c, TypeDeclaration *alias) {
    if (alias->expansion) return alias->expansion;
    if (alias->is_expanding)
        FAIL(&c->failure, alias->name.span, "the alias `%s` is cyclic", alias->name.symbol->text);
    alias->is_expanding = true;
    return alias->expansion = eff_declared_type(c, alias, alias->written);
}

static Type *denote_named(Checker *c, Name name, Types arguments) {
    TypeDeclaration *declaration = meanings_of(c, name.symbol)->type;
    if (!declaration) FAIL(&c->failure, name.span, "unknown type `%s`", name.symbol->text);
    uint32_t count = declaration->parameters.count;
    if (count != arguments.count)
        FAIL(&c->failure, name.span, "the type `%s` takes %u argument%s, but has %u",
             name.symbol->text, count, count == 1 ? "" : "s", arguments.count);
    Type *type = eff_named_type(c->arena, declaration, arguments);
    if (declaration->kind != DECLARED_ALIAS) return type;
    type = eff_specialise(&c->walker, eff_expansion_of(c, declaration), type);
    eff_limit_size(c, name.span, type);
    return type;
}

static Type *denote(Checker *c, const TypeExpr *written, VariablePolicy policy) {
    if (written->kind == TYPE_VARIABLE) return denote_variable(c, written->name, policy);
    Types arguments = {0};
    vec_each (argument, &written->arguments)
        vec_push(c->arena, &arguments, denote(c, argument, policy));
    return written->kind == TYPE_NAMED ? denote_named(c, written->name, arguments)
                                       : eff_compound_type(c->arena, written->kind, arguments);
}

Type *eff_annotation_type(Checker *c, const TypeExpr *written) {
    return denote_whole(c, written, VARIABLES_OPEN);
}

Type *eff_closed_type(Checker *c, const TypeExpr *written) {
    return denote_whole(c, written, VARIABLES_CLOSED);
}
