#include "support/symbol.h"

#include "support/table.h"

typedef struct SymbolEntry {
    Symbol symbol;
    UT_hash_handle hh;
    char text[];
} SymbolEntry;

const Symbol *symbol_intern(SymbolTable *table, const char *bytes, size_t length) {
    if (length == 0) bytes = "";
    SymbolEntry *entry;
    HASH_FIND(hh, table->entries, bytes, length, entry);
    if (entry) return &entry->symbol;

    Arena *table_arena = table->arena;
    entry = arena_alloc(table_arena, sizeof(SymbolEntry) + length + 1);
    memcpy(entry->text, bytes, length);
    entry->symbol = (Symbol){entry->text, (uint32_t)length, table->count++};
    HASH_ADD_KEYPTR(hh, table->entries, entry->text, length, entry);
    return &entry->symbol;
}

const Symbol *symbol_of(SymbolTable *table, const char *text) {
    return symbol_intern(table, text, strlen(text));
}
