#include "frontend/algeff/types.h"

AlgeffType *algeff_type(TypeStore *store, AlgeffType shape) {
    return arena_copy(store->arena, &shape, sizeof shape);
}

AlgeffType *algeff_unknown(TypeStore *store) { return arena_new(store->arena, AlgeffType); }

AlgeffType *algeff_resolve(AlgeffType *type) {
    return type->link ? type->link = algeff_resolve(type->link) : type;
}

static bool is_known(AlgeffType *part) { return !part || algeff_resolve(part)->is_known; }

// Types share their parts, so each is visited once.
static bool occurs(const AlgeffType *unknown, AlgeffType *type, uint32_t visit) {
    if (is_known(type)) return false;
    type = algeff_resolve(type);
    if (type->kind == TYPE_UNKNOWN) return type == unknown;
    if (type->visit == visit) return false;
    type->visit = visit;
    if (occurs(unknown, type->argument, visit) || occurs(unknown, type->result, visit) ||
        occurs(unknown, type->row, visit))
        return true;
    type->is_known = is_known(type->argument) && is_known(type->result) && is_known(type->row);
    return false;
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

AlgeffType *algeff_entry(TypeStore *store, const IrEffect *operation, AlgeffType *rest) {
    AlgeffType *entry = algeff_type(store, (AlgeffType){ROW_ENTRY, operation, .row = rest});
    entry->argument = algeff_unknown(store);
    entry->result = algeff_unknown(store);
    return entry;
}

AlgeffType *algeff_first_entry(TypeStore *store, AlgeffType *row, const IrEffect *operation) {
    for (; (row = algeff_resolve(row))->kind == ROW_ENTRY; row = row->row)
        if (row->operation == operation) return row;
    if (row->kind == ROW_EMPTY) return NULL;
    return row->link = algeff_entry(store, operation, algeff_unknown(store));
}

static AlgeffType *with_rest(TypeStore *store, const AlgeffType *entry, AlgeffType *rest) {
    return algeff_type(store, (AlgeffType){ROW_ENTRY, entry->operation, entry->argument,
                                           entry->result, .row = rest});
}

AlgeffType *algeff_row_without(TypeStore *store, AlgeffType *row, const AlgeffType *entry) {
    row = algeff_resolve(row);
    if (row == entry) return row->row;
    return with_rest(store, row, algeff_row_without(store, row->row, entry));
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
    const AlgeffType *end = row_end(a), *entry = algeff_first_entry(store, b, a->operation);
    // If extending `b` has extended `a` too, the two would chase each other for ever.
    if (end->link) return fail_on_cycle(store);
    return entry &&
           unify_parts(store, a, with_rest(store, entry, algeff_row_without(store, b, entry)));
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
