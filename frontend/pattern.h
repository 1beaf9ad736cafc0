// pattern.h: patterns as every front end gives them to the match compiler and the coverage check.
// They are well typed: the patterns that can meet one value are all of one kind and one family.
#pragma once

#include "ir/ir.h"

// The constructors of one type, indexed by tag.
typedef struct {
    const IrConstructor *constructors;
    uint32_t count;
} ConstructorFamily;

typedef struct {
    const Symbol *name; // may be NULL
    IrValue *value;     // set when the code that the variable scopes over is about to be emitted
} MatchVariable;

typedef enum {
    MATCH_ANY,
    MATCH_CONSTRUCTOR,
    MATCH_INTEGER,
    MATCH_CHARACTER,
    MATCH_STRING
} MatchKind;

typedef struct MatchPattern MatchPattern;

// A zeroed pattern is the wildcard.
struct MatchPattern {
    MatchKind kind;
    IrRep rep;               // of the value that it meets
    MatchVariable *variable; // bound to that value, if not NULL
    union {
        struct {
            const ConstructorFamily *family;
            const IrConstructor *constructor;
            MatchPattern **fields;
        };
        int64_t integer; // also a character
        const Symbol *string;
    };
};

// Rows are tried from the first on. Each has one pattern for every column.
typedef struct {
    MatchPattern **cells; // row after row
    uint32_t row_count, column_count;
} MatchTable;

static inline MatchPattern **match_row(const MatchTable *table, uint32_t row) {
    return &table->cells[(size_t)row * table->column_count];
}
