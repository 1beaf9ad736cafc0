// table.h: uthash with its memory in an arena, so that a table needs no freeing.
// Wherever a HASH_ADD macro is used, a variable `Arena *table_arena` must be in scope.
#pragma once

#include "support/arena.h"

#define uthash_malloc(size) arena_alloc(table_arena, size)
#define uthash_free(memory, size) ((void)0)
#define HASH_FUNCTION(key, length, hash) HASH_FNV(key, length, hash)

#include <uthash.h>
