#include "frontend/helium/types/solve.h"

// Sees to it that `type` mentions nothing younger than `scope`, now or later.
static bool type_confine(Types *t, Type *type, Scope scope);

Attempt he_attempt_begin(Types *t) {
    t->attempt_depth++;
    return (Attempt){t->trail.count, t->confined.count};
}

bool he_attempt_end(Types *t, Attempt attempt, bool keep) {
    while (!keep && t->trail.count > attempt.trail_length) {
        const TrailEntry *entry = &vec_pop(&t->trail);
        *entry->variable = entry->before;
    }
    while (!keep && t->confined.count > attempt.confined_count)
        vec_pop(&t->confined)->confined_below = 0;
    if (--t->attempt_depth == 0) t->trail.count = t->confined.count = 0;
    return keep;
}

// Call this before changing a variable.
static Variable *changing(Types *t, Variable *variable) {
    if (t->attempt_depth > 0) vec_push(t->arena, &t->trail, (TrailEntry){variable, *variable});
    return variable;
}

bool types_fail(Types *t, Mismatch mismatch) {
    t->mismatch = mismatch;
    return false;
}

// New variables for the first `count` parameters of `unknown`.
static Variable **parameters_of(Types *t, const Variable *unknown, uint32_t count) {
    Variable **parameters = arena_array(t->arena, Variable *, count);
    const Kind *kind = unknown->kind;
    for (uint32_t i = 0; i < count; i++, kind = kind->to)
        parameters[i] = variable_new(t, NULL, kind->from, (Span){0});
    return parameters;
}

void he_solve_ignoring(Types *t, Variable *target, uint32_t count, Type *value) {
    changing(t, target)->solution =
        type_binders(t, TYPE_LAMBDA, parameters_of(t, target, count), count, value);
}

Type *type_raised_unknown(Types *t, Scope scope, Type *const *arguments, uint32_t count,
                          const Kind *kind) {
    for (uint32_t i = count; i-- > 0;) kind = kind_arrow(t, type_kind(t, arguments[i]), kind);
    Variable *unknown = type_unknown(t, kind)->variable;
    unknown->scope = scope;
    unknown->raised_count = count;
    return type_applied(t, unknown, arguments, count);
}

// Replaces the unknown of `type` by one in `scope` that takes `arguments` and then those of its own
// that `keeps` selects; all of them if it is NULL.
static void replace_unknown(Types *t, const Type *type, Scope scope, TypeList arguments,
                            const bool *keeps) {
    Variable *old = type->variable;
    Variable **parameters = parameters_of(t, old, type->count);
    uint32_t raised_count = arguments.count + old->raised_count;
    for (uint32_t i = 0; i < type->count; i++) {
        if (!keeps || keeps[i])
            vec_push(t->arena, &arguments, parameters[i]->type);
        else if (i < old->raised_count)
            raised_count--;
    }
    Type *body =
        type_raised_unknown(t, scope, arguments.items, arguments.count, type_kind(t, (Type *)type));
    body->variable->name = old->name;
    body->variable->span = old->span;
    body->variable->definition = old->definition;
    body->variable->limit = old->limit;
    body->variable->raised_count = raised_count;
    body->variable->is_embedded = old->is_embedded;
    changing(t, old)->solution = type_binders(t, TYPE_LAMBDA, parameters, type->count, body);
}

void he_prune_arguments(Types *t, const Type *type, const bool *keeps) {
    replace_unknown(t, type, type->variable->scope, (TypeList){0}, keeps);
}

void type_raise_over(Types *t, Type *type, Variable *variable) {
    VariableList unknowns = type_mark_variables(t, type);
    vec_each (unknown, &unknowns) {
        if (unknown->scope < variable->scope) continue;
        TypeList arguments = {0};
        vec_push(t->arena, &arguments, variable->type);
        replace_unknown(t, unknown->type, variable->scope - 1, arguments, NULL);
    }
}

// What a type may mention.

typedef struct LocalBinder {
    const Variable *variable;
    const struct LocalBinder *outer;
} LocalBinder;

typedef struct {
    Scope scope;
    const Type *target;        // if not NULL, its arguments are visible and it may not occur
    const LocalBinder *locals; // the binders passed on the way into the type
} Horizon;

static bool is_argument(Types *t, const Type *type, const Variable *variable) {
    type_each_part (argument, type)
        if (type_as_variable(t, argument) == variable) return true;
    return false;
}

static bool is_visible(Types *t, Horizon horizon, const Variable *variable) {
    if (variable->scope <= horizon.scope) return true;
    for (const LocalBinder *local = horizon.locals; local; local = local->outer)
        if (local->variable == variable) return true;
    return horizon.target && is_argument(t, horizon.target, variable);
}

bool he_unknown_sees(Types *t, const Type *target, Type *type) {
    type = type_resolve(t, type);
    Horizon horizon = {.scope = target->variable->scope, .target = target};
    if (type->tag == TYPE_RIGID && !is_visible(t, horizon, type->variable)) return false;
    if (type->tag == TYPE_UNKNOWN && type->variable == target->variable) return false;
    type_each_part (part, type)
        if (!he_unknown_sees(t, target, part)) return false;
    return true;
}

static Scope pending_scope(const GeneralisationPoint *point, uint32_t number) {
    return point->base + 1 + (number - point->first_pending_number);
}

const GeneralisationPoint *he_instance_point(const Types *t, Scope scope) {
    for (uint32_t depth = t->points.count; depth-- > 0;) {
        const GeneralisationPoint *point = &t->points.items[depth];
        if (point->takes_instances && point->base <= scope) return point;
    }
    return NULL;
}

// Hands a pending instance to the generalisation point that `scope` lies in.
static bool move_pending_instance(Types *t, Variable *instance, Scope scope) {
    const GeneralisationPoint *point = he_instance_point(t, scope);
    if (!point || instance->pending_number < point->first_pending_number) return false;
    Scope moved = pending_scope(point, instance->pending_number);
    if (moved > scope || !type_confine(t, instance->signature, moved - 1)) return false;
    changing(t, instance)->scope = moved;
    return true;
}

Variable *he_pending_instance_new(Types *t, Type *signature, Span span) {
    Variable *instance = variable_new(t, NULL, &kind_effect, span);
    instance->signature = signature;
    instance->pending_number = ++t->pending_number;
    instance->scope = pending_scope(he_instance_point(t, t->scope), instance->pending_number);
    return type_confine(t, signature, instance->scope - 1) ? instance : NULL;
}

// Restricts an unknown to the horizon. It keeps, as new arguments, the target's arguments that it
// could see before. Returns whether it was replaced.
static bool narrow(Types *t, Horizon horizon, const Type *type) {
    Variable *unknown = type->variable;
    TypeList gained = {0};
    for (uint32_t i = 0; horizon.target && i < horizon.target->count; i++) {
        Variable *argument = type_as_variable(t, horizon.target->parts[i]);
        if (argument && argument->scope > horizon.scope && argument->scope <= unknown->scope &&
            !is_argument(t, type, argument))
            vec_push(t->arena, &gained, argument->type);
    }
    bool *keeps = arena_array(t->arena, bool, type->count), keeps_all = true;
    type_each_part (part, type) {
        const Variable *argument = type_as_variable(t, part);
        keeps[part_index] = !argument || is_visible(t, horizon, argument);
        keeps_all &= keeps[part_index];
    }
    Scope scope = MIN(unknown->scope, horizon.scope);
    if (gained.count > 0 || !keeps_all) {
        replace_unknown(t, type, scope, gained, keeps);
        return true;
    }
    if (scope < unknown->scope) changing(t, unknown)->scope = scope;
    return false;
}

// Whether `admit` would find nothing to do. Without this, each step of building `a, b, c, ...`
// would go through the type of all the steps before it.
static bool is_admitted(Horizon horizon, const Type *type) {
    if (horizon.target && horizon.target->variable->is_embedded) return false;
    return type->confined_below > 0 && type->confined_below - 1 <= horizon.scope;
}

// Remembers that `type` has been admitted, if that depended on the scope alone.
static void note_admitted(Types *t, Horizon horizon, Type *type) {
    if (type->count == 0 || horizon.locals || (horizon.target && horizon.target->count > 0)) return;
    type->confined_below = horizon.scope + 1;
    if (t->attempt_depth > 0) vec_push(t->arena, &t->confined, type);
}

// Checks that `type` is small and lies within the horizon, and makes its unknowns stay there.
static bool admit(Types *t, Horizon horizon, Type *type) {
    type = type_resolve(t, type);
    if (is_admitted(horizon, type)) return true;
    if (type->tag == TYPE_FORALL || type->tag == TYPE_EXISTS || type->tag == TYPE_STRUCTURE)
        return types_fail(t, (Mismatch){.reason = MISMATCH_LARGE, .found = type});
    if (type->tag == TYPE_UNKNOWN) {
        if (horizon.target && type->variable == horizon.target->variable)
            return types_fail(t, (Mismatch){.reason = MISMATCH_CYCLE});
        if (narrow(t, horizon, type)) return admit(t, horizon, type);
        type->variable->is_embedded = true;
    }
    if (type->tag == TYPE_RIGID && !is_visible(t, horizon, type->variable) &&
        !(type->variable->pending_number &&
          move_pending_instance(t, type->variable, horizon.scope)))
        return types_fail(t, (Mismatch){.reason = MISMATCH_ESCAPE, .found = type->variable->type});
    LocalBinder local = {type->variable, horizon.locals};
    if (type_is_binder(type)) horizon.locals = &local;
    type_each_part (part, type)
        if (!admit(t, horizon, part)) return false;
    note_admitted(t, horizon, type);
    return true;
}

static bool type_confine(Types *t, Type *type, Scope scope) {
    return admit(t, (Horizon){.scope = scope}, type);
}

// A signature that declares a `data` type lets its users take values apart, so the unknown that
// stands for that type may become only a type with the same definition.
static bool respects_definition(Types *t, Type *target, Type *value) {
    const Definition *declared = target->variable->definition;
    if (!declared) return true;
    Type *head = type_resolve(t, value);
    while (head->tag == TYPE_LAMBDA) head = type_resolve(t, head->parts[BINDER_BODY]);
    if (head->tag == TYPE_UNKNOWN && !head->variable->definition)
        changing(t, head->variable)->definition = declared;
    if (head->tag == TYPE_ERROR ||
        (type_is_applied(head) && he_definitions_agree(declared, head->variable->definition)))
        return true;
    return types_fail(
        t, (Mismatch){.reason = MISMATCH_DEFINITION, .found = value, .expected = target});
}

bool he_solve(Types *t, Type *target, Type *value) {
    Variable *unknown = target->variable;
    if (!admit(t, (Horizon){.scope = unknown->scope, .target = target}, value)) {
        if (t->mismatch.reason == MISMATCH_CYCLE) t->mismatch.found = value;
        t->mismatch.expected = target;
        return false;
    }
    if (!respects_definition(t, target, value)) return false;
    if (target->count > 0) {
        Variable **parameters = parameters_of(t, unknown, target->count);
        Substitution s = substitution_new(t);
        for (uint32_t i = target->count; i-- > 0;) {
            Variable *argument = type_as_variable(t, target->parts[i]);
            if (argument) substitution_set(s, argument, parameters[i]->type);
        }
        value = type_binders(t, TYPE_LAMBDA, parameters, target->count, he_substitute(s, value));
    }
    changing(t, unknown)->solution = value;
    return true;
}
