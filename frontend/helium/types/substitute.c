#include "frontend/helium/types/substitute.h"

#include <string.h>

Type *type_resolve(Types *t, Type *type) {
    if (UNLIKELY(t->fuel == 0)) return t->error;
    t->fuel--;
    if (type->tag != TYPE_UNKNOWN || !type->variable->solution) return type;
    Type *solution = type_resolve(t, type->variable->solution);
    // A shortcut made during an attempt could skip a link that is then undone.
    if (t->attempt_depth == 0) type->variable->solution = solution;
    if (type->count == 0) return solution;
    return type_resolve(t, type_apply(t, solution, type->parts, type->count));
}

Type *type_apply(Types *t, Type *function, Type *const *arguments, uint32_t count) {
    if (count == 0) return function;
    function = type_resolve(t, function);
    if (function->tag == TYPE_LAMBDA) {
        Substitution s = substitution_new(t);
        uint32_t taken = 0;
        for (; taken < count && function->tag == TYPE_LAMBDA; taken++) {
            substitution_set(s, function->variable, arguments[taken]);
            function = function->parts[BINDER_BODY];
        }
        return type_apply(t, he_substitute(s, function), arguments + taken, count - taken);
    }
    if (!type_is_applied(function)) return t->error;
    Type *type = type_new(t, function->tag, function->count + count);
    type->variable = function->variable;
    memcpy(type->parts, function->parts, function->count * sizeof(Type *));
    memcpy(type->parts + function->count, arguments, count * sizeof(Type *));
    return type;
}

const Kind *type_kind(Types *t, Type *type) {
    if (type->tag == TYPE_ROW) return &kind_effect;
    if (type->tag == TYPE_LAMBDA)
        return kind_arrow(t, type->variable->kind, type_kind(t, type->parts[BINDER_BODY]));
    if (!type_is_applied(type)) return &kind_type;
    const Kind *kind = type->variable->kind;
    for (uint32_t i = 0; i < type->count && kind->tag == KIND_ARROW; i++) kind = kind->to;
    return kind;
}

IrRep type_rep(Types *t, Type *type) {
    type = type_resolve(t, type);
    switch (type->tag) {
    case TYPE_RIGID: return type->variable->definition ? type->variable->definition->rep : REP_ANY;
    case TYPE_ARROW:
    case TYPE_INSTANCE_ARROW:
    case TYPE_HANDLER: return REP_PTR;
    case TYPE_DENOTES: return REP_IMM;
    case TYPE_STRUCTURE: return type->shape->layout.arity > 0 ? REP_PTR : REP_IMM;
    case TYPE_FORALL:
    case TYPE_EXISTS: return type_rep(t, type->parts[BINDER_BODY]);
    default: return REP_ANY;
    }
}

Type *type_final_result(Types *t, Type *type) {
    type = type_resolve(t, type);
    while (type->tag == TYPE_FORALL || type->tag == TYPE_ARROW)
        type = type_resolve(t, type->parts[type->tag == TYPE_ARROW ? ARROW_RESULT : BINDER_BODY]);
    return type;
}

// The variable `f` of `fn x y => f x y`, or NULL.
static Variable *lambda_as_variable(Types *t, Type *lambda) {
    Type *body = lambda;
    uint32_t count = 0;
    for (; body->tag == TYPE_LAMBDA; count++) body = type_resolve(t, body->parts[BINDER_BODY]);
    if (body->tag != TYPE_RIGID || body->count != count) return NULL;
    type_each_part (argument, body) {
        if (lambda->tag != TYPE_LAMBDA || body->variable == lambda->variable ||
            type_as_variable(t, argument) != lambda->variable)
            return NULL;
        lambda = type_resolve(t, lambda->parts[BINDER_BODY]);
    }
    return body->variable;
}

Variable *type_as_variable(Types *t, Type *type) {
    type = type_resolve(t, type);
    if (type->tag == TYPE_LAMBDA) return lambda_as_variable(t, type);
    if (type->tag == TYPE_ROW) {
        TypeList items = he_effect_items(t, type);
        if (items.count == 1) type = items.items[0];
        he_release_list(t, items);
    }
    return type->tag == TYPE_RIGID && type->count == 0 ? type->variable : NULL;
}

static void add_effect_items(Types *t, Type *effect, TypeList *items) {
    effect = type_resolve(t, effect);
    if (effect->tag == TYPE_ROW) {
        type_each_part (item, effect) add_effect_items(t, item, items);
        return;
    }
    if (type_is_applied(effect) && effect->count == 0) {
        if (effect->variable->mark == t->mark) return;
        effect->variable->mark = t->mark;
    }
    vec_push(t->arena, items, effect);
}

TypeList he_empty_list(Types *t) {
    return t->spare_lists.count > 0 ? vec_pop(&t->spare_lists) : (TypeList){0};
}

void he_release_list(Types *t, TypeList list) {
    list.count = 0;
    vec_push(t->arena, &t->spare_lists, list);
}

TypeList he_effect_items(Types *t, Type *effect) {
    TypeList items = he_empty_list(t);
    t->mark++;
    add_effect_items(t, effect, &items);
    return items;
}

bool type_mentions(Types *t, Type *type, const Variable *variable) {
    type = type_resolve(t, type);
    if (type_is_applied(type) && type->variable == variable) return true;
    type_each_part (part, type)
        if (!type_part_repeats(type, part_index) && type_mentions(t, part, variable)) return true;
    return false;
}

static void mark_variables(Types *t, Type *type, VariableList *unknowns) {
    type = type_resolve(t, type);
    if (type_is_applied(type) && type->variable->mark != t->mark) {
        type->variable->mark = t->mark;
        if (type->tag == TYPE_UNKNOWN) vec_push(t->arena, unknowns, type->variable);
    }
    type_each_part (part, type)
        if (!type_part_repeats(type, part_index)) mark_variables(t, part, unknowns);
}

VariableList type_mark_variables(Types *t, Type *type) {
    VariableList unknowns = {0};
    t->mark++;
    mark_variables(t, type, &unknowns);
    return unknowns;
}

Substitution substitution_new(Types *t) { return (Substitution){t, ++t->substitution}; }

void substitution_set(Substitution s, Variable *variable, Type *replacement) {
    variable->substitution = s.id;
    variable->replacement = replacement;
}

static Type *substitute_binder(Substitution s, const Type *binder) {
    Variable *bound = binder->variable;
    Substitution outer = {s.t, bound->substitution};
    Type *outer_replacement = bound->replacement;
    Type *copy = type_copy(s.t, binder);
    copy->variable = variable_copy(s.t, bound);
    substitution_set(s, bound, copy->variable->type);
    type_each_part (part, binder) copy->parts[part_index] = he_substitute(s, part);
    substitution_set(outer, bound, outer_replacement);
    return copy;
}

Type *he_substitute(Substitution s, Type *type) {
    type = type_resolve(s.t, type);
    if (type_is_binder(type)) return substitute_binder(s, type);
    Type *result = type;
    type_each_part (part, type) {
        Type *replaced = type_part_repeats(type, part_index) ? result->parts[part_index - 1]
                                                             : he_substitute(s, part);
        if (replaced == part) continue;
        if (result == type) result = type_copy(s.t, type);
        result->parts[part_index] = replaced;
    }
    if (type->tag != TYPE_RIGID || type->variable->substitution != s.id) return result;
    return type_apply(s.t, type->variable->replacement, result->parts, result->count);
}

Type *type_enter(Types *t, const Type *binder, Type *argument) {
    Substitution s = substitution_new(t);
    substitution_set(s, binder->variable, argument);
    return he_substitute(s, binder->parts[BINDER_BODY]);
}

Type *type_instantiate(Types *t, Type *type, TypeTag tag, uint32_t limit) {
    type = type_resolve(t, type);
    if (type->tag != tag || limit == 0) return type;
    Substitution s = substitution_new(t);
    for (; type->tag == tag && limit > 0; limit--) {
        substitution_set(s, type->variable, type_unknown_for(t, type->variable));
        type = type->parts[BINDER_BODY];
    }
    return he_substitute(s, type);
}

Type *type_open(Types *t, Type *type, TypeTag tag, uint32_t limit, VariableList *opened) {
    type = type_resolve(t, type);
    if (type->tag != tag || limit == 0) return type;
    Substitution s = substitution_new(t);
    for (; type->tag == tag && limit > 0; limit--) {
        Variable *variable = variable_copy(t, type->variable);
        substitution_set(s, type->variable, variable_open(t, variable));
        if (opened) vec_push(t->arena, opened, variable);
        type = type->parts[BINDER_BODY];
    }
    return he_substitute(s, type);
}
