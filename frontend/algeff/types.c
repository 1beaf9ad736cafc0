#include "frontend/algeff/types.h"

AlgeffType *algeff_type(TypeStore *store, AlgeffType shape) {
    return arena_copy(store->arena, &shape, sizeof shape);
}

AlgeffType *algeff_unknown(TypeStore *store) { return arena_new(store->arena, AlgeffType); }

AlgeffType *algeff_resolve(AlgeffType *type) {
    return type->link ? type->link = algeff_resolve(type->link) : type;
}

// Types share their parts, so each is visited once.
static bool occurs(const AlgeffType *unknown, AlgeffType *type, uint32_t visit) {
    if (!type) return false;
    type = algeff_resolve(type);
    if (type->visit == visit) return false;
    type->visit = visit;
    return type == unknown || occurs(unknown, type->argument, visit) ||
           occurs(unknown, type->result, visit) || occurs(unknown, type->row, visit);
}

static bool fail_on_cycle(TypeStore *store) {
    store->found_cycle = true;
    return false;
}

static bool solve(TypeStore *store, AlgeffType *unknown, AlgeffType *type) {
    if (occurs(unknown, type, ++store->visit)) return fail_on_cycle(store);
    unknown->link = type;
    return true;
}

static AlgeffType *with_rest(TypeStore *store, const AlgeffType *entry, AlgeffType *rest) {
    AlgeffType *copy = algeff_type(store, *entry);
    copy->row = rest;
    return copy;
}

AlgeffType *algeff_expose(TypeStore *store, AlgeffType *row, const IrEffect *operation) {
    row = algeff_resolve(row);
    if (row->kind == ROW_EMPTY) return NULL;
    if (row->kind == TYPE_UNKNOWN)
        return row->link = algeff_type(store, (AlgeffType){.kind = ROW_ENTRY,
                                                           .operation = operation,
                                                           .argument = algeff_unknown(store),
                                                           .result = algeff_unknown(store),
                                                           .row = algeff_unknown(store)});
    if (row->operation == operation) return row;
    AlgeffType *found = algeff_expose(store, row->row, operation);
    return found ? with_rest(store, found, with_rest(store, row, found->row)) : NULL;
}

static AlgeffType *row_end(AlgeffType *row) {
    while ((row = algeff_resolve(row))->kind == ROW_ENTRY) row = row->row;
    return row;
}

static bool unify_parts(TypeStore *store, const AlgeffType *a, const AlgeffType *b) {
    return (!a->argument || algeff_unify(store, a->argument, b->argument)) &&
           (!a->result || algeff_unify(store, a->result, b->result)) &&
           (!a->row || algeff_unify(store, a->row, b->row));
}

static bool unify_entries(TypeStore *store, AlgeffType *a, AlgeffType *b) {
    if (a->operation == b->operation) return unify_parts(store, a, b);
    const AlgeffType *end = row_end(a), *exposed = algeff_expose(store, b, a->operation);
    // If extending `b` has extended `a` too, the two would chase each other for ever.
    if (end->link) return fail_on_cycle(store);
    return exposed && unify_parts(store, a, exposed);
}

bool algeff_unify(TypeStore *store, AlgeffType *a, AlgeffType *b) {
    a = algeff_resolve(a);
    b = algeff_resolve(b);
    if (a == b) return true;
    if (a->kind == TYPE_UNKNOWN) return solve(store, a, b);
    if (b->kind == TYPE_UNKNOWN) return solve(store, b, a);
    if (a->kind != b->kind) return false;
    if (!(a->kind == ROW_ENTRY ? unify_entries(store, a, b) : unify_parts(store, a, b)))
        return false;
    // Linking them saves comparing shared parts again, which could take exponential time.
    if (algeff_resolve(a) != algeff_resolve(b)) algeff_resolve(a)->link = algeff_resolve(b);
    return true;
}
