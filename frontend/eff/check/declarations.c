// declarations.c: turns written types into types, and declares types and effects.
#include "frontend/eff/check/declarations.h"

#include <string.h>

#include "frontend/eff/check/sizes.h"

// Whether a type variable that has not been seen is a new unknown, as in an annotation.
typedef enum { VARIABLES_CLOSED, VARIABLES_OPEN } VariablePolicy;

static Type *denote(Checker *c, const TypeExpr *written, VariablePolicy policy);

Type *eff_built_in_type(Checker *c, const char *name) {
    const Scope *scope = c->is_in_library ? &c->scope : &c->program.library_scope;
    TypeDeclaration *declaration = meanings_in(scope, symbol_of(c->context->symbols, name)).type;
    return eff_named_type(c->arena, declaration, (Types){0});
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

static Type *denote_within(Checker *c, const TypeDeclaration *owner, const TypeExpr *written) {
    NamedVariables outer = c->type_variables;
    c->type_variables = (NamedVariables){0};
    vec_each (name, &owner->parameter_names)
        vec_push(c->arena, &c->type_variables,
                 (NamedVariable){name.symbol, owner->parameters.items[name_index]});
    Type *type = denote(c, written, VARIABLES_CLOSED);
    c->type_variables = outer;
    return type;
}

static Type *expansion_of(Checker *c, TypeDeclaration *alias) {
    if (alias->expansion) return alias->expansion;
    if (alias->is_expanding)
        FAIL(&c->failure, alias->name.span, "the alias `%s` is cyclic", alias->name.symbol->text);
    alias->is_expanding = true;
    return alias->expansion = denote_within(c, alias, alias->written);
}

static Type *denote_named(Checker *c, Name name, Types arguments) {
    TypeDeclaration *declaration = meanings_of(c, name.symbol)->type;
    if (!declaration) FAIL(&c->failure, name.span, "unknown type `%s`", name.symbol->text);
    uint32_t count = declaration->parameters.count;
    if (count != arguments.count)
        FAIL(&c->failure, name.span, "the type `%s` takes %u argument%s, but has %u",
             name.symbol->text, count, count == 1 ? "" : "s", arguments.count);
    if (declaration->kind != DECLARED_ALIAS)
        return eff_named_type(c->arena, declaration, arguments);
    Substitution substitution = {declaration->parameters, arguments, c->level};
    return eff_substitute(c->arena, &substitution, expansion_of(c, declaration));
}

static Type *denote(Checker *c, const TypeExpr *written, VariablePolicy policy) {
    if (written->kind == TYPE_VARIABLE) return denote_variable(c, written->name, policy);
    Types arguments = {0};
    vec_each (argument, &written->arguments)
        vec_push(c->arena, &arguments, denote(c, argument, policy));
    Type *type = written->kind == TYPE_NAMED
                     ? denote_named(c, written->name, arguments)
                     : eff_compound_type(c->arena, written->kind, arguments);
    eff_limit_size(c, written->name.span, type);
    return type;
}

Type *eff_annotation_type(Checker *c, const TypeExpr *written) {
    return denote(c, written, VARIABLES_OPEN);
}

// A program may shadow what the library declares, but not what it has declared itself. A command
// of a session may also shadow the earlier ones.
static void refuse_repetition(Checker *c, Name name, const char *what, const void *current,
                              const void *shadowable) {
    if (current != shadowable)
        FAIL(&c->failure, name.span, "the %s `%s` is already declared", what, name.symbol->text);
}

static void declare_name(Checker *c, TypeDeclaration *declaration) {
    Name name = declaration->name;
    Meanings *meanings = meanings_of(c, name.symbol);
    refuse_repetition(c, name, "type", meanings->type,
                      meanings_in(&c->shadowable, name.symbol).type);
    meanings->type = declaration;
    vec_each (parameter, &declaration->parameter_names) {
        ARRAY_EACH (earlier, declaration->parameter_names.items, parameter_index)
            if (earlier.symbol == parameter.symbol)
                FAIL(&c->failure, parameter.span, "this parameter is already declared");
        vec_push(c->arena, &declaration->parameters, eff_type_variable(c->arena, LEVEL_GENERIC));
    }
}

static void declare_member(Checker *c, Member *member) {
    Meanings *meanings = meanings_of(c, member->name.symbol);
    Meanings shadowable = meanings_in(&c->shadowable, member->name.symbol);
    if (member->owner->kind == DECLARED_RECORD) {
        refuse_repetition(c, member->name, "field", meanings->field, shadowable.field);
        meanings->field = member;
    } else {
        refuse_repetition(c, member->name, "constructor", meanings->constructor,
                          shadowable.constructor);
        meanings->constructor = member;
    }
    if (member->written) member->type = denote_within(c, member->owner, member->written);
}

static void lay_out_record(Checker *c, TypeDeclaration *record) {
    IrConstructor *only = arena_new(c->arena, IrConstructor);
    *only = (IrConstructor){record->name.symbol, 0, record->members.count, .is_only = true};
    record->family = (ConstructorFamily){only, 1};
    record->rep = REP_PTR;
}

// Tags are positions, so comparing them gives the order of declaration.
static void lay_out_variant(Checker *c, TypeDeclaration *variant) {
    uint32_t count = variant->members.count, constants = 0;
    IrConstructor *constructors = arena_array(c->arena, IrConstructor, count);
    vec_each (member, &variant->members) {
        uint32_t arity =
            is_flattened(member) ? member->written->arguments.count : !!member->written;
        constructors[member_index] =
            (IrConstructor){member->name.symbol, member_index, arity, count == 1};
        constants += arity == 0;
    }
    variant->family = (ConstructorFamily){constructors, count};
    variant->rep = constants == count ? REP_IMM : constants == 0 ? REP_PTR : REP_ANY;
}

static IrRep abstract_rep(const char *name) {
    if (strcmp(name, "empty") == 0) return REP_ANY;
    return strcmp(name, "int") == 0 ? REP_IMM : REP_PTR;
}

void eff_declare_types(Checker *c, TypeDeclarations group) {
    vec_each (declaration, &group) declare_name(c, declaration);
    vec_each (declaration, &group) {
        vec_each (member, &declaration->members) {
            member->owner = declaration;
            member->index = member_index;
            declare_member(c, member);
        }
        switch (declaration->kind) {
        case DECLARED_ALIAS: expansion_of(c, declaration); break;
        case DECLARED_RECORD: lay_out_record(c, declaration); break;
        case DECLARED_VARIANT: lay_out_variant(c, declaration); break;
        case DECLARED_ABSTRACT:
            declaration->rep = abstract_rep(declaration->name.symbol->text);
            break;
        }
    }
}

void eff_declare_effect(Checker *c, Effect *effect) {
    const Symbol *name = effect->name.symbol;
    Effect *built_in = meanings_in(&c->program.library_scope, name).effect;
    refuse_repetition(c, effect->name, "effect", meanings_of(c, name)->effect,
                      meanings_in(&c->shadowable, name).effect);
    effect->parameter = effect->written_parameter
                            ? denote(c, effect->written_parameter, VARIABLES_CLOSED)
                            : eff_built_in_type(c, "unit");
    effect->result = denote(c, effect->written_result, VARIABLES_CLOSED);
    meanings_of(c, name)->effect = effect;
    // Repeating a built-in effect with its type denotes that effect.
    if (built_in && eff_unify(effect->parameter, built_in->parameter) == UNIFIED &&
        eff_unify(effect->result, built_in->result) == UNIFIED) {
        effect->ir = built_in->ir;
        return;
    }
    effect->ir = arena_new(c->arena, IrEffect);
    *effect->ir = (IrEffect){name, c->program.effects.count};
    effect->is_built_in = c->is_in_library;
    vec_push(c->arena, &c->program.effects, effect);
}
