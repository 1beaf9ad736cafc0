// symbol.h: interned byte strings. Two symbols of one table are equal only if their pointers are.
#pragma once

#include "support/arena.h"

typedef struct {
    const char *text; // NUL-terminated, though it may also contain NUL
    uint32_t length;
    uint32_t index; // 0, 1, 2... in order of interning, for side tables
} Symbol;

typedef struct {
    Arena *arena; // owns the symbols
    struct SymbolEntry *entries;
    uint32_t count;
} SymbolTable;

const Symbol *symbol_intern(SymbolTable *table, const char *bytes, size_t length);
const Symbol *symbol_of(SymbolTable *table, const char *text);
