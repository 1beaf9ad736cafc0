// matrix.h: the rows of a match that are still in play, and how a test divides them.
//
// Rows are sparse: each lists only the tests that it still has to pass, so a wildcard costs
// nothing. The match compiler and the coverage check both walk the tree of these divisions.
#pragma once

#include "frontend/pattern.h"

// A subject of the match, or a field of another occurrence.
typedef struct Occurrence {
    const MatchPattern *use;   // some pattern that tests or binds it; NULL if none does
    IrValue *value;            // for the match compiler
    const MatchPattern *head;  // for the coverage check: what it is being assumed to match,
    struct Occurrence *fields; // and then the occurrences of its fields
} Occurrence;

// A list of patterns, each with the occurrence that it meets. Tails are shared.
typedef struct Meeting {
    Occurrence *occurrence;
    const MatchPattern *pattern;
    struct Meeting *next;
} Meeting;

typedef struct {
    uint32_t index;    // in the table
    Meeting *tests;    // NULL once the row has matched
    Meeting *bindings; // the patterns met so far that have a variable
} MatrixRow;

// No row follows one that has matched.
typedef VEC(MatrixRow) Matrix;

typedef VEC(uint32_t) RowPositions;

// The rows that test for the same constructor or literal.
typedef struct {
    const MatchPattern *head;
    RowPositions rows;
} MatrixCase;

typedef struct {
    Matrix matrix;
    Occurrence *subject;
    VEC(MatrixCase) cases;    // by increasing tag or integer
    RowPositions indifferent; // the rows that do not test the subject
    size_t overtaken; // tests that precede the subject's in their rows, which the cases must copy
    bool is_complete; // every value falls in one of the cases
} Division;

// `subjects` has one zeroed occurrence for each column.
Matrix matrix_of(Arena *arena, const MatchTable *table, Occurrence *subjects);

// The row's pattern for `occurrence`, or NULL if it does not test it.
const MatchPattern *matrix_row_test(const MatrixRow *row, const Occurrence *occurrence);

// Divides by the first test of the first row, which must have one.
Division matrix_divide(Arena *arena, Matrix matrix);

// The rows that remain if the subject falls in a case, whose new field occurrences are stored in
// `fields`; and those that remain if it falls in none.
Matrix matrix_of_case(Arena *arena, const Division *division, const MatrixCase *chosen,
                      Occurrence **fields);
Matrix matrix_of_default(Arena *arena, const Division *division);

// A pattern without subpatterns for the first value that falls in no case of an incomplete
// division.
MatchPattern *matrix_missing_head(Arena *arena, const Division *division);

// The number of patterns and subpatterns in the table, by which budgets are measured.
size_t match_table_size(const MatchTable *table);
