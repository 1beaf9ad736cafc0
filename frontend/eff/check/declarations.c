#include "frontend/eff/check/declarations.h"

#include <string.h>

#include "frontend/eff/check/written.h"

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
    if (member->written) member->type = eff_declared_type(c, member->owner, member->written);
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
            (IrConstructor){member->name.symbol, member_index, arity, .is_only = count == 1};
        constants += arity == 0;
    }
    variant->family = (ConstructorFamily){constructors, count};
    variant->rep = constants == count ? REP_IMM : constants == 0 ? REP_PTR : REP_ANY;
}

static void recognise_built_in(Checker *c, TypeDeclaration *declaration) {
    static const char *const names[BUILT_IN_COUNT] = {
        [BUILT_IN_INT] = "int",     [BUILT_IN_FLOAT] = "float", [BUILT_IN_STRING] = "string",
        [BUILT_IN_EMPTY] = "empty", [BUILT_IN_UNIT] = "unit",   [BUILT_IN_LIST] = "list"};
    for (BuiltIn which = NOT_BUILT_IN + 1; which < BUILT_IN_COUNT; which++) {
        if (strcmp(declaration->name.symbol->text, names[which]) != 0) continue;
        declaration->built_in = which;
        c->built_in[which] = eff_named_type(c->arena, declaration, (Types){0});
    }
}

static IrRep abstract_rep(BuiltIn which) {
    if (which == BUILT_IN_EMPTY || which == BUILT_IN_FLOAT) return REP_ANY;
    return which == BUILT_IN_INT ? REP_IMM : REP_PTR;
}

void eff_declare_types(Checker *c, TypeDeclarations group) {
    vec_each (declaration, &group) declare_name(c, declaration);
    vec_each (declaration, &group) {
        if (c->is_in_library) recognise_built_in(c, declaration);
        vec_each (member, &declaration->members) {
            member->owner = declaration;
            member->index = member_index;
            declare_member(c, member);
        }
        switch (declaration->kind) {
        case DECLARED_ALIAS: eff_expansion_of(c, declaration); break;
        case DECLARED_RECORD: lay_out_record(c, declaration); break;
        case DECLARED_VARIANT: lay_out_variant(c, declaration); break;
        case DECLARED_ABSTRACT: declaration->rep = abstract_rep(declaration->built_in); break;
        }
    }
}

void eff_declare_effect(Checker *c, Effect *effect) {
    const Symbol *name = effect->name.symbol;
    Effect *built_in = meanings_in(&c->program.library_scope, name).effect;
    refuse_repetition(c, effect->name, "effect", meanings_of(c, name)->effect,
                      meanings_in(&c->shadowable, name).effect);
    effect->parameter = effect->written_parameter ? eff_closed_type(c, effect->written_parameter)
                                                  : c->built_in[BUILT_IN_UNIT];
    effect->result = eff_closed_type(c, effect->written_result);
    meanings_of(c, name)->effect = effect;
    // Repeating a built-in effect with its type denotes that effect.
    if (built_in && eff_unify(&c->walker, effect->parameter, built_in->parameter) == UNIFIED &&
        eff_unify(&c->walker, effect->result, built_in->result) == UNIFIED) {
        effect->ir = built_in->ir;
        return;
    }
    effect->ir = arena_new(c->arena, IrEffect);
    *effect->ir = (IrEffect){name, c->program.effects.count};
    effect->is_built_in = c->is_in_library;
    vec_push(c->arena, &c->program.effects, effect);
}
