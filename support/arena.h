// arena.h: memory that is handed out piece by piece and freed in one call.
// Allocation never fails: running out of memory ends the process with a message.
#pragma once

#include <stdarg.h>

#include "support/base.h"

typedef struct ArenaChunk ArenaChunk;

// A zeroed Arena is empty and ready for use.
typedef struct {
    ArenaChunk *chunks;
    char *next, *end;
    size_t reserved; // bytes in all chunks
} Arena;

// Returns zeroed, 8-byte-aligned memory that lives until `arena_free`.
void *arena_alloc(Arena *arena, size_t size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *bytes, size_t size) __attribute__((returns_nonnull));
char *arena_printf(Arena *arena, const char *format, ...) PRINTF_LIKE(2);
char *arena_vprintf(Arena *arena, const char *format, va_list arguments);

// Takes back everything, but may keep some memory for what is allocated next.
void arena_reset(Arena *arena);

// Frees everything and leaves the arena empty.
void arena_free(Arena *arena);

#define arena_new(arena, Type) ((Type *)arena_alloc(arena, sizeof(Type)))
#define arena_array(arena, Type, count) ((Type *)arena_alloc(arena, sizeof(Type) * (count)))
