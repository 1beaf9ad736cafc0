// types.h: types and effect rows, and their unification.
//
// A label may repeat in a row: its first entry describes the nearest handler of that operation.
// Entries commute only if their labels differ. Nothing is generalised, so there are no schemes.
#pragma once

#include "frontend/algeff/term.h"

typedef enum {
    TYPE_UNKNOWN, // stands for a type or for a row
    TYPE_NUMBER,
    TYPE_BOOLEAN,
    TYPE_LIST,     // of `argument`
    TYPE_FUNCTION, // `argument` -> `row` `result`
    ROW_EMPTY,
    ROW_ENTRY, // `operation` : `argument` => `result`, followed by `row`
} TypeKind;

struct AlgeffType {
    TypeKind kind;
    const IrEffect *operation;
    AlgeffType *argument, *result, *row; // NULL where the kind has none
    AlgeffType *link;                    // what it has been unified with
    uint32_t visit;                      // the last occurs check to have seen it
    bool is_known; // found to have no unknowns, so that check need not look inside
    uint32_t name; // of an unknown that has been shown, from 1
};

// A zeroed TypeStore with an arena is ready for use.
typedef struct {
    Arena *arena;
    uint32_t visit, name_count;
    bool found_cycle; // a unification has failed because its solution would be infinite
} TypeStore;

AlgeffType *algeff_type(TypeStore *store, AlgeffType shape);
AlgeffType *algeff_unknown(TypeStore *store);

// The row `operation : a => b, rest`, with `a` and `b` unknown.
AlgeffType *algeff_entry(TypeStore *store, const IrEffect *operation, AlgeffType *rest);

// Follows links, to the type that stands for all those unified with this one.
AlgeffType *algeff_resolve(AlgeffType *type);

// Makes two types, or two rows, equal. A failure may leave them partly unified.
bool algeff_unify(TypeStore *store, AlgeffType *a, AlgeffType *b);

// The row's first entry for `operation`. An open row that has none gains one; a closed one gives
// NULL.
AlgeffType *algeff_first_entry(TypeStore *store, AlgeffType *row, const IrEffect *operation);

// The row less one of its entries.
AlgeffType *algeff_row_without(TypeStore *store, AlgeffType *row, const AlgeffType *entry);
