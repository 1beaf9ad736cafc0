#include "frontend/helium/types/unify.h"

static bool differ(Types *t, Type *found, Type *expected) {
    return types_fail(t,
                      (Mismatch){.reason = MISMATCH_SHAPE, .found = found, .expected = expected});
}

bool he_try_unify(Types *t, Type *found, Type *expected) {
    Attempt attempt = he_attempt_begin(t);
    return he_attempt_end(t, attempt, he_unify(t, found, expected));
}

static bool unify_parts(Types *t, const Type *found, const Type *expected) {
    type_each_part (part, found) {
        if (type_part_repeats(found, part_index) && type_part_repeats(expected, part_index))
            continue;
        if (!he_unify(t, part, expected->parts[part_index])) return false;
    }
    return true;
}

// Effects

// Removes from `list` each `item` for which `condition` does not hold.
#define KEEP_ITEMS(item, list, condition)                                                          \
    do {                                                                                           \
        uint32_t kept = 0;                                                                         \
        vec_each (item, list)                                                                      \
            if (condition) (list)->items[kept++] = item;                                           \
        (list)->count = kept;                                                                      \
    } while (0)

static bool row_contains(Types *t, const TypeList *row, Type *item) {
    vec_each (other, row) {
        if (other->tag == TYPE_ERROR) return true;
        if (other->variable != item->variable) continue;
        Attempt attempt = he_attempt_begin(t);
        if (he_attempt_end(t, attempt, unify_parts(t, item, other))) return true;
    }
    return false;
}

static bool is_plain(const Type *item) { return type_is_applied(item) && item->count == 0; }

static bool has_error(const TypeList *row) {
    vec_each (item, row)
        if (item->tag == TYPE_ERROR) return true;
    return false;
}

// Whether an item without arguments is one of those that `he_effect_items` gave last.
static bool was_just_listed(const Types *t, const Type *item) {
    return is_plain(item) && item->variable->mark == t->mark;
}

// Removes the rigid items that the limit of `unknown` lacks, in time linear in the two.
static void keep_within_limit(Types *t, const Type *unknown, TypeList *items) {
    if (!unknown->variable->limit || items->count == 0) return;
    TypeList limit = he_effect_items(t, unknown->variable->limit);
    if (!has_error(&limit)) {
        KEEP_ITEMS(item, items,
                   item->tag != TYPE_RIGID || item->count > 0 || was_just_listed(t, item));
        // Comparing arguments spoils the marks, so it comes second.
        KEEP_ITEMS(item, items,
                   item->tag != TYPE_RIGID || item->count == 0 || row_contains(t, &limit, item));
    }
    he_release_list(t, limit);
}

static bool is_within_limit(Types *t, const Type *unknown, Type *item) {
    TypeList alone = {&item, 1, 1};
    keep_within_limit(t, unknown, &alone);
    return alone.count > 0;
}

// Solves `unknown` as `item` and a new unknown like itself.
static bool extend(Types *t, Type *unknown, Type *item) {
    const Variable *old = unknown->variable;
    Type *rest = type_raised_unknown(t, old->scope, unknown->parts, unknown->count, &kind_effect);
    rest->variable->limit = old->limit;
    rest->variable->raised_count = old->raised_count;
    return he_solve(t, unknown, type_union(t, item, rest));
}

// An unknown that sees the item is best, and then the youngest, on which the fewest types depend.
static bool is_better_host(Types *t, const Type *unknown, const Type *best, Type *item) {
    if (!best) return true;
    bool sees = he_unknown_sees(t, unknown, item);
    if (sees != he_unknown_sees(t, best, item)) return sees;
    return unknown->variable->scope > best->variable->scope;
}

static bool fit_rigid(Types *t, Type *item, Type *allowed) {
    TypeList row = he_effect_items(t, allowed);
    bool is_there = row_contains(t, &row, item);
    Type *host = NULL;
    vec_each (other, &row)
        if (!is_there && other->tag == TYPE_UNKNOWN && is_within_limit(t, other, item) &&
            is_better_host(t, other, host, item))
            host = other;
    he_release_list(t, row);
    if (is_there) return true;
    if (host) return extend(t, host, item);
    return types_fail(t, (Mismatch){.reason = MISMATCH_EFFECT, .found = item, .expected = allowed});
}

// Removes from `items` those without arguments that `allowed` has. Returns its youngest unknown,
// which is the best host for all that it can take, or NULL.
static Type *drop_allowed(Types *t, TypeList *items, Type *allowed) {
    TypeList row = he_effect_items(t, allowed);
    KEEP_ITEMS(item, items, !was_just_listed(t, item));
    Type *youngest = NULL;
    vec_each (other, &row)
        if (other->tag == TYPE_UNKNOWN &&
            (!youngest || other->variable->scope > youngest->variable->scope))
            youngest = other;
    if (has_error(&row)) youngest = NULL;
    he_release_list(t, row);
    return youngest;
}

// Does at once what `fit_rigid` would do for most of `items`, and removes those. One at a time,
// each would go through the whole row, and leaving nested handlers would take cubic time.
static bool fit_plain_items(Types *t, TypeList *items, Type *allowed) {
    Type *host = drop_allowed(t, items, allowed);
    if (!host || !is_plain(host) || items->count < 2) return true;
    TypeList taken = he_empty_list(t);
    vec_each (item, items)
        if (item->tag == TYPE_RIGID && is_plain(item) && he_unknown_sees(t, host, item))
            vec_push(t->arena, &taken, item);
    keep_within_limit(t, host, &taken);
    bool fits = taken.count == 0 || extend(t, host, type_row(t, taken.items, taken.count));
    he_release_list(t, taken);
    drop_allowed(t, items, allowed);
    return fits;
}

// Fits `?e a` into a row with `?e b`, as a call at another instance from within a recursive
// function does. The solution mentions its argument just if the row allows `a`.
static bool fit_recursive_unknown(Types *t, Type *unknown, const Type *twin, const TypeList *row) {
    TypeList shared = {0}, solution = {0};
    type_each_part (argument, unknown) {
        const Variable *variable = type_as_variable(t, argument);
        if (he_try_unify(t, argument, twin->parts[argument_index]))
            vec_push(t->arena, &shared, argument);
        else if (variable && row_contains(t, row, variable->type))
            vec_push(t->arena, &solution, argument);
    }
    vec_push(
        t->arena, &solution,
        type_raised_unknown(t, unknown->variable->scope, shared.items, shared.count, &kind_effect));
    return he_solve(t, unknown, type_row(t, solution.items, solution.count));
}

// A new unknown that sees just what both of the given ones see.
static Type *common_unknown(Types *t, const Type *a, const Type *b) {
    Scope scope = MIN(a->variable->scope, b->variable->scope);
    const Type *older = a->variable->scope == scope ? a : b, *younger = older == a ? b : a;
    TypeList arguments = {0};
    type_each_part (argument, older)
        if (type_as_variable(t, argument) && he_unknown_sees(t, younger, argument))
            vec_push(t->arena, &arguments, argument);
    Type *common = type_raised_unknown(t, scope, arguments.items, arguments.count, &kind_effect);
    common->variable->limit = a->variable->limit ? a->variable->limit : b->variable->limit;
    return common;
}

// Solves `unknown` as all that it can take of `row`.
static bool fill_unknown(Types *t, Type *unknown, const TypeList *row) {
    TypeList solution = he_empty_list(t);
    Type *wider = NULL; // an unknown of the row that may come to hold more than this one can
    vec_each (item, row) {
        bool sees = he_unknown_sees(t, unknown, item);
        if (sees && (item->tag == TYPE_RIGID || item->variable->scope <= unknown->variable->scope))
            vec_push(t->arena, &solution, item);
        else if (item->tag != TYPE_RIGID && !wider)
            wider = item;
    }
    keep_within_limit(t, unknown, &solution);
    Type *common = wider ? common_unknown(t, unknown, wider) : NULL;
    if (common) vec_push(t->arena, &solution, common);
    Type *value = type_row(t, solution.items, solution.count);
    he_release_list(t, solution);
    return (!wider || extend(t, wider, common)) && he_solve(t, unknown, value);
}

static bool fit_unknown_into_items(Types *t, Type *unknown, const TypeList *row) {
    if (row_contains(t, row, unknown)) return true;
    vec_each (item, row)
        if (item->variable == unknown->variable)
            return fit_recursive_unknown(t, unknown, item, row);
    return fill_unknown(t, unknown, row);
}

static bool fit_unknown(Types *t, Type *unknown, Type *allowed) {
    TypeList row = he_effect_items(t, allowed);
    bool fits = fit_unknown_into_items(t, unknown, &row);
    he_release_list(t, row);
    return fits;
}

static bool fit_items(Types *t, TypeList *items, Type *allowed) {
    if (items->count > 1 && !fit_plain_items(t, items, allowed)) return false;
    vec_each (item, items)
        if (item->tag == TYPE_RIGID && !fit_rigid(t, item, allowed)) return false;
    vec_each (item, items) {
        if (item->tag != TYPE_UNKNOWN) continue;
        // Fitting an earlier item may have solved it.
        if (!(item->variable->solution ? he_effect_fit : fit_unknown)(t, item, allowed))
            return false;
    }
    return true;
}

bool he_effect_fit(Types *t, Type *effect, Type *allowed) {
    if (effect == t->pure) return true;
    TypeList items = he_effect_items(t, effect);
    bool fits = fit_items(t, &items, allowed);
    he_release_list(t, items);
    return fits;
}

// The closed row that `items` can come to be, or NULL if there is none. It overwrites them.
static Type *limit_of_items(Types *t, TypeList *items) {
    uint32_t unknown_count = 0;
    vec_each (item, items) {
        if (item->tag != TYPE_UNKNOWN) continue;
        if (!item->variable->limit) return NULL;
        items->items[item_index] = item->variable->limit;
        unknown_count++;
    }
    Type *limit = type_row(t, items->items, items->count);
    // Nested handlers share their limits. Two in one row are merged, or they could go on doubling.
    if (unknown_count < 2) return limit;
    TypeList merged = he_effect_items(t, limit);
    limit = type_row(t, merged.items, merged.count);
    he_release_list(t, merged);
    return limit;
}

Type *he_effect_unknown_within(Types *t, Type *allowed) {
    Type *unknown = type_unknown(t, &kind_effect);
    TypeList items = he_effect_items(t, allowed);
    unknown->variable->limit = limit_of_items(t, &items);
    he_release_list(t, items);
    return unknown;
}

static bool unify_effects(Types *t, Type *found, Type *expected) {
    if (expected->tag == TYPE_UNKNOWN && !type_mentions(t, found, expected->variable))
        return he_solve(t, expected, found);
    if (found->tag == TYPE_UNKNOWN && !type_mentions(t, expected, found->variable))
        return he_solve(t, found, expected);
    return he_effect_fit(t, found, expected) && he_effect_fit(t, expected, found);
}

// Unknowns

static bool has_only_variable_arguments(Types *t, const Type *unknown) {
    type_each_part (argument, unknown)
        if (!type_as_variable(t, argument)) return false;
    return true;
}

// Tries `?f a = g b` as `?f = g` and `a = b`.
static bool imitate(Types *t, Type *unknown, Type *value) {
    if (unknown->count <= unknown->variable->raised_count) return false;
    if (!type_is_applied(value) || value->count == 0) return false;
    uint32_t own = unknown->count - 1, other = value->count - 1;
    if (!kind_equal(type_kind(t, unknown->parts[own]), type_kind(t, value->parts[other])))
        return false;
    Attempt attempt = he_attempt_begin(t);
    return he_attempt_end(t, attempt,
                          he_unify(t, unknown->parts[own], value->parts[other]) &&
                              he_unify(t, type_applied(t, unknown->variable, unknown->parts, own),
                                       type_applied(t, value->variable, value->parts, other)));
}

static bool unify_unknown(Types *t, Type *unknown, Type *value) {
    if (!has_only_variable_arguments(t, unknown) && imitate(t, unknown, value)) return true;
    return he_solve(t, unknown, value);
}

static bool unify_same_unknown(Types *t, Type *a, const Type *b) {
    bool *agrees = arena_array(t->arena, bool, a->count), all_agree = true;
    type_each_part (argument, a) {
        agrees[argument_index] = he_try_unify(t, argument, b->parts[argument_index]);
        all_agree &= agrees[argument_index];
    }
    if (all_agree) return true;
    if (a->variable->solution) return he_unify(t, a, (Type *)b);
    he_prune_arguments(t, a, agrees);
    return true;
}

// Solving the younger of two unknowns keeps chains of solutions short.
static bool is_solved_first(Types *t, const Type *a, const Type *b) {
    bool is_simple = has_only_variable_arguments(t, a);
    if (is_simple != has_only_variable_arguments(t, b)) return is_simple;
    if (a->variable->scope != b->variable->scope) return a->variable->scope > b->variable->scope;
    return a->variable->serial > b->variable->serial;
}

Type *type_shape_unknown(Types *t, Type *unknown, TypeTag tag) {
    Type *shape = NULL;
    if (tag == TYPE_ARROW) {
        shape = type_arrow(t, type_unknown(t, &kind_type), type_unknown(t, &kind_effect),
                           type_unknown(t, &kind_type));
    } else if (tag == TYPE_INSTANCE_ARROW) {
        Variable *instance = variable_new(t, NULL, &kind_effect, (Span){0});
        shape =
            type_instance_arrow(t, instance, type_unknown(t, &kind_signature),
                                type_raised_unknown(t, t->scope, &instance->type, 1, &kind_type));
    } else {
        static const Kind *const kinds[HANDLER_PART_COUNT] = {&kind_signature, &kind_effect,
                                                              &kind_type, &kind_effect, &kind_type};
        shape = type_new(t, TYPE_HANDLER, HANDLER_PART_COUNT);
        ARRAY_EACH (kind, kinds, HANDLER_PART_COUNT)
            shape->parts[kind_index] = type_unknown(t, kind);
    }
    return he_solve(t, unknown, shape) ? shape : NULL;
}

// Types

static bool unify_binders(Types *t, Type *found, Type *expected) {
    if (found->tag == TYPE_INSTANCE_ARROW && !he_unify(t, found->parts[INSTANCE_ARROW_SIGNATURE],
                                                       expected->parts[INSTANCE_ARROW_SIGNATURE]))
        return false;
    const Variable *a = found->variable, *b = expected->variable;
    if (!kind_equal(a->kind, b->kind) || !he_definitions_agree(a->definition, b->definition))
        return differ(t, found, expected);
    Scope outer = t->scope;
    Type *variable = variable_open(t, variable_copy(t, b));
    Type *found_body = type_enter(t, found, variable);
    bool agree = he_unify(t, found_body, type_enter(t, expected, variable));
    t->scope = outer;
    return agree;
}

static bool unify_pointwise(Types *t, Type *found, Type *expected, const Variable *parameter) {
    Scope outer = t->scope;
    Type *argument = variable_open(t, variable_copy(t, parameter));
    Type *found_body = type_apply(t, found, &argument, 1);
    bool agree = he_unify(t, found_body, type_apply(t, expected, &argument, 1));
    t->scope = outer;
    return agree;
}

static bool have_same_members(const Type *a, const Type *b) {
    for (uint32_t i = 0; i < a->count && a->shape != b->shape; i++) {
        const Member *left = &a->shape->members[i], *right = &b->shape->members[i];
        if (he_member_compare(left, right) != 0 ||
            !he_definitions_agree(left->definition, right->definition))
            return false;
    }
    return true;
}

static bool have_same_root(Types *t, const Type *a, const Type *b) {
    if (a->tag != b->tag || a->count != b->count) return false;
    if (a->tag == TYPE_RIGID) return a->variable == b->variable;
    if (a->tag == TYPE_STRUCTURE) return have_same_members(a, b);
    if (a->tag != TYPE_DENOTES) return true;
    Type *left = type_resolve(t, a->parts[0]), *right = type_resolve(t, b->parts[0]);
    return left->tag == TYPE_ERROR || right->tag == TYPE_ERROR ||
           kind_equal(type_kind(t, left), type_kind(t, right));
}

bool he_unify(Types *t, Type *found, Type *expected) {
    found = type_resolve(t, found);
    expected = type_resolve(t, expected);
    if (found == expected) return true;
    if (found->tag == TYPE_ERROR || expected->tag == TYPE_ERROR) {
        // An unknown that stayed open could cause a second error.
        Type *other = found->tag == TYPE_ERROR ? expected : found;
        if (other->tag == TYPE_UNKNOWN) he_solve_ignoring(t, other->variable, 0, t->error);
        return true;
    }
    if (found->tag == TYPE_LAMBDA || expected->tag == TYPE_LAMBDA)
        return unify_pointwise(t, found, expected,
                               (found->tag == TYPE_LAMBDA ? found : expected)->variable);
    if (found->tag == TYPE_UNKNOWN && expected->tag == TYPE_UNKNOWN) {
        if (found->variable == expected->variable) return unify_same_unknown(t, found, expected);
        if (is_solved_first(t, found, expected)) return unify_unknown(t, found, expected);
        return unify_unknown(t, expected, found);
    }
    if (type_kind(t, found)->tag == KIND_EFFECT) return unify_effects(t, found, expected);
    if (found->tag == TYPE_UNKNOWN) return unify_unknown(t, found, expected);
    if (expected->tag == TYPE_UNKNOWN) return unify_unknown(t, expected, found);
    if (!have_same_root(t, found, expected)) return differ(t, found, expected);
    return type_is_binder(found) ? unify_binders(t, found, expected)
                                 : unify_parts(t, found, expected);
}
