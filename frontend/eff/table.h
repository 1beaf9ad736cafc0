// table.h: checked Eff patterns as the match compiler and the coverage check want them.
#pragma once

#include "frontend/eff/tree.h"

// A variable for the tuple in a flattened constructor, which has to be built from the fields.
typedef struct {
    MatchVariable *variable;
    MatchPattern **fields; // each has a variable
    uint32_t count;
} Regrouping;

typedef struct {
    MatchVariable *variable, *original; // of `p as a as b`
} Alias;

typedef struct {
    MatchVariable *variable;
    double real;
} FloatTest;

// What remains to be done once the translated patterns of a row have matched.
typedef struct {
    VEC(FloatTest) float_tests;
    VEC(Alias) aliases;
    VEC(Regrouping) regroupings;
} RowWork;

const IrConstructor *eff_tuple_constructor(SymbolTable *symbols, uint32_t count);

// The result lives in the arena of `symbols`.
MatchPattern *eff_translate_pattern(SymbolTable *symbols, const Pattern *pattern, RowWork *work);
