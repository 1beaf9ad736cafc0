#include "frontend/helium/types/generalise.h"

#include "frontend/helium/types/solve.h"

// More stamps than there can be pending instances.
#define PENDING_RANGE ((Scope)1 << 32)

void he_point_begin(Types *t, bool takes_instances) {
    GeneralisationPoint point = {.base = t->clock + 1,
                                 .first_pending_number = t->pending_number + 1,
                                 .takes_instances = takes_instances};
    point.body = t->scope = t->clock = point.base + PENDING_RANGE;
    vec_push(t->arena, &t->points, point);
}

GeneralisationPoint he_point_end(Types *t) { return vec_pop(&t->points); }

// Adds the unknowns of `type` that are no older than `base` to `local`, and notes how they occur.
static void collect(Types *t, Type *type, Variance variance, Scope base, VariableList *local) {
    type = type_resolve(t, type);
    uint32_t first_part = 0;
    if (type->tag == TYPE_UNKNOWN && type->variable->scope >= base) {
        if (!type->variable->variance) vec_push(t->arena, local, type->variable);
        type->variable->variance |= variance;
        first_part = type->variable->raised_count;
    }
    for (uint32_t i = first_part; i < type->count; i++)
        if (!type_part_repeats(type, i))
            collect(t, type->parts[i], type_part_variance(type, i, variance), base, local);
}

// Solves `unknown` without the arguments that it was raised over.
static void fix(Types *t, Variable *unknown, Scope base) {
    const Kind *kind = unknown->kind;
    for (uint32_t i = 0; i < unknown->raised_count; i++) kind = kind->to;
    Type *solution = t->pure;
    if (kind->tag != KIND_EFFECT || unknown->variance != COVARIANT) {
        Variable *variable = variable_new(t, unknown->name, kind, unknown->span);
        variable->definition = unknown->definition;
        variable->scope = base;
        solution = variable->type;
    }
    he_solve_ignoring(t, unknown, unknown->raised_count, solution);
}

// Lists the variables that `fix` made, which alone have the stamp `base`, as they first occur.
static void list_quantified(Types *t, Type *type, Scope base, VariableList *variables) {
    type = type_resolve(t, type);
    if (type->tag == TYPE_RIGID && type->variable->scope == base &&
        type->variable->mark != t->mark) {
        type->variable->mark = t->mark;
        vec_push(t->arena, variables, type->variable);
    }
    type_each_part (part, type)
        if (!type_part_repeats(type, part_index)) list_quantified(t, part, base, variables);
}

// Types come before effects, which is how people write them.
static Type *quantify(Types *t, Type *type, const VariableList *variables) {
    for (int effects = 1; effects >= 0; effects--)
        for (uint32_t i = variables->count; i-- > 0;)
            if ((variables->items[i]->kind->tag == KIND_EFFECT) == effects)
                type = type_binder(t, TYPE_FORALL, variables->items[i], type);
    return type;
}

void types_generalise(Types *t, GeneralisationPoint point, Type **types, uint32_t count) {
    VariableList local = {0};
    ARRAY_EACH (type, types, count) collect(t, type, COVARIANT, point.base, &local);
    if (local.count == 0) return;
    vec_each (unknown, &local) fix(t, unknown, point.base);
    for (uint32_t i = 0; i < count; i++) {
        Type *type = he_substitute(substitution_new(t), types[i]);
        VariableList variables = {0};
        t->mark++;
        list_quantified(t, type, point.base, &variables);
        types[i] = quantify(t, type, &variables);
    }
}

Type *type_pack(Types *t, Type *type, Variable *const *variables, uint32_t count) {
    if (count == 0) return type;
    type_mark_variables(t, type);
    while (count-- > 0)
        if (variables[count]->mark == t->mark)
            type = type_binder(t, TYPE_EXISTS, variables[count], type);
    return type;
}

static Type *avoid(Types *t, Type *type, Variable *instance, Variance variance) {
    type = type_resolve(t, type);
    if (type == instance->type) return variance == CONTRAVARIANT ? t->pure : NULL;
    if (type->tag == TYPE_UNKNOWN && type_mentions(t, type, instance)) {
        bool *keeps = arena_array(t->arena, bool, type->count);
        type_each_part (part, type) keeps[part_index] = !type_mentions(t, part, instance);
        he_prune_arguments(t, type, keeps);
        return type;
    }
    Type *copy = type->count > 0 ? type_copy(t, type) : type;
    type_each_part (part, type) {
        copy->parts[part_index] =
            type_part_repeats(type, part_index)
                ? copy->parts[part_index - 1]
                : avoid(t, part, instance, type_part_variance(type, part_index, variance));
        if (!copy->parts[part_index]) return NULL;
    }
    return copy;
}

Type *type_avoid(Types *t, Type *type, Variable *instance) {
    return type_mentions(t, type, instance) ? avoid(t, type, instance, COVARIANT) : type;
}
