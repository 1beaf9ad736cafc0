#include "frontend/eff/check/type.h"

Type *eff_compound_type(Arena *arena, TypeKind kind, Types arguments) {
    Type *type = arena_new(arena, Type);
    *type = (Type){.kind = kind, .arguments = arguments};
    return type;
}

Type *eff_type_variable(Arena *arena, uint32_t level) {
    Type *variable = eff_compound_type(arena, TYPE_VARIABLE, (Types){0});
    variable->level = level;
    return variable;
}

Type *eff_named_type(Arena *arena, TypeDeclaration *declaration, Types arguments) {
    Type *type = eff_compound_type(arena, TYPE_NAMED, arguments);
    type->declaration = declaration;
    return type;
}

Type *eff_arrow_type(Arena *arena, TypeKind kind, Type *from, Type *to) {
    Type *sides[] = {from, to};
    return eff_compound_type(arena, kind, (Types){arena_copy(arena, sides, sizeof sides), 2, 2});
}

IrRep eff_rep_of(Type *type) {
    type = solved(type);
    if (type->kind == TYPE_VARIABLE) return REP_ANY;
    return type->kind == TYPE_NAMED ? type->declaration->rep : REP_PTR;
}

// Surveys

static uint32_t survey_part(TypeWalker *w, Type *type) {
    type = solved(type);
    if (type->is_closed || type->visit == w->visit) return type->parts;
    type->visit = w->visit;
    type->parts = 1;
    type->is_closed = type->kind != TYPE_VARIABLE;
    if (type->kind == TYPE_VARIABLE) vec_push(w->arena, &w->variables, type);
    vec_each (argument, &type->arguments) {
        uint32_t parts = type->parts + survey_part(w, argument);
        type->parts = MIN(parts, MOST_TYPE_PARTS + 1);
        type->is_closed &= solved(argument)->is_closed;
    }
    return type->parts;
}

// Lists the type's variables in the walker, and counts its parts as far as one too many.
static uint32_t survey(TypeWalker *w, Type *type) {
    w->visit++;
    w->variables.count = 0;
    return survey_part(w, type);
}

bool eff_is_too_large(TypeWalker *w, Type *type) { return survey(w, type) > MOST_TYPE_PARTS; }

bool eff_generalise(TypeWalker *w, Type *type, uint32_t level, Types *printed) {
    bool is_polymorphic = false;
    survey(w, type);
    vec_each (variable, &w->variables) {
        if (variable->level <= level) continue;
        if (variable->is_printed && variable->level != LEVEL_GENERIC)
            vec_push(w->arena, printed, variable);
        variable->level = LEVEL_GENERIC;
        is_polymorphic = true;
    }
    return is_polymorphic;
}

void eff_weaken(TypeWalker *w, Type *type, uint32_t level) {
    survey(w, type);
    vec_each (variable, &w->variables) variable->level = MIN(variable->level, level);
}

// Unification

// The variables of `type` take over the constraints on `variable`.
static Unification solve(TypeWalker *w, Type *variable, Type *type) {
    if (survey(w, type) > MOST_TYPE_PARTS) return UNIFY_TOO_LARGE;
    vec_each (inner, &w->variables) {
        if (inner == variable) return UNIFY_CYCLE;
        inner->level = MIN(inner->level, variable->level);
        inner->is_printed |= variable->is_printed;
    }
    variable->solution = type;
    return UNIFIED;
}

Unification eff_unify(TypeWalker *w, Type *a, Type *b) {
    a = solved(a);
    b = solved(b);
    if (a == b) return UNIFIED;
    if (a->kind == TYPE_VARIABLE) return solve(w, a, b);
    if (b->kind == TYPE_VARIABLE) return solve(w, b, a);
    if (a->kind != b->kind || a->declaration != b->declaration ||
        a->arguments.count != b->arguments.count)
        return UNIFY_CLASH;
    vec_each (argument, &a->arguments) {
        Unification outcome = eff_unify(w, argument, b->arguments.items[argument_index]);
        if (outcome != UNIFIED) return outcome;
    }
    // Linking them saves comparing shared parts again. One that is closed keeps its count of parts.
    if (a->is_closed)
        b->solution = a;
    else
        a->solution = b;
    return UNIFIED;
}

// Copying

static Type *copy_of(TypeWalker *w, Type *type, uint32_t level);

// Returns `types` itself if none of them has a generic variable.
static Types copies_of(TypeWalker *w, Types types, uint32_t level) {
    Types copies = types;
    vec_each (type, &types) {
        Type *copy = copy_of(w, type, level);
        if (copy == solved(type)) continue;
        if (copies.items == types.items) {
            copies.items = arena_copy(w->arena, types.items, types.count * sizeof(Type *));
            copies.capacity = types.count;
        }
        copies.items[type_index] = copy;
    }
    return copies;
}

static Type *first_copy_of(TypeWalker *w, Type *type, uint32_t level) {
    if (type->level == LEVEL_GENERIC) {
        Type *fresh = eff_type_variable(w->arena, level);
        fresh->is_printed = type->is_printed;
        return fresh;
    }
    Types arguments = copies_of(w, type->arguments, level);
    if (arguments.items == type->arguments.items) return type;
    Type *copy = eff_compound_type(w->arena, type->kind, arguments);
    copy->declaration = type->declaration;
    return copy;
}

// What was shared stays shared.
static Type *copy_of(TypeWalker *w, Type *type, uint32_t level) {
    type = solved(type);
    if (type->is_closed) return type;
    if (type->visit != w->visit) type->copy = first_copy_of(w, type, level);
    type->visit = w->visit;
    return type->copy;
}

Type *eff_instantiate(TypeWalker *w, Type *type, uint32_t level, Types *others) {
    w->visit++;
    *others = copies_of(w, *others, level);
    return copy_of(w, type, level);
}

Type *eff_specialise(TypeWalker *w, Type *declared, const Type *named) {
    w->visit++;
    vec_each (parameter, &named->declaration->parameters) {
        parameter->visit = w->visit;
        parameter->copy = named->arguments.items[parameter_index];
    }
    return copy_of(w, declared, LEVEL_GENERIC);
}
