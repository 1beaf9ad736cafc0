#include "support/arena.h"

#include <stdio.h>
#include <string.h>

#include "support/allocator.h"
#include "support/pages.h"

enum { SMALLEST_CHUNK = 4 << 10 };

// For a fuzzer a poisoned gap follows each piece, so that the sanitizer sees it overrun.
#ifdef HVM_FUZZING
#include <sanitizer/asan_interface.h>
enum { GAP = 16 };
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
enum { GAP = 0 };
#endif

struct ArenaChunk {
    ArenaChunk *next;
    size_t size;
};

static void add_chunk(Arena *arena, size_t needed) {
    size_t size = MAX(needed + sizeof(ArenaChunk), MAX(arena->reserved / 2, SMALLEST_CHUNK));
    if (size >= HUGE_PAGE / 2) size = (size / HUGE_PAGE + 1) * HUGE_PAGE;
    ArenaChunk *chunk =
        checked_memory(size >= HUGE_PAGE ? pages_map(size) : system_alloc_zeroed(size));
    *chunk = (ArenaChunk){arena->chunks, size};
    arena->chunks = chunk;
    arena->next = (char *)(chunk + 1);
    arena->end = (char *)chunk + size;
    arena->reserved += size;
}

void *arena_alloc(Arena *arena, size_t size) {
    size_t padded = (size + GAP + 7) & ~(size_t)7;
    if (UNLIKELY(padded >= (size_t)(arena->end - arena->next))) add_chunk(arena, padded);
    char *memory = arena->next;
    arena->next += padded;
    ASAN_POISON_MEMORY_REGION(memory + size, padded - size);
    return memory;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
    void *copy = arena_alloc(arena, size);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *arena_vprintf(Arena *arena, const char *format, va_list arguments) {
    va_list measured;
    va_copy(measured, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, measured) + 1;
    va_end(measured);
    char *text = arena_alloc(arena, size);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vprintf(arena, format, arguments);
    va_end(arguments);
    return text;
}

// The latest chunk is the largest. One that is mapped is cheaper to map again than to clear.
void arena_reset(Arena *arena) {
    ArenaChunk *kept = arena->chunks;
    if (!kept || kept->size >= HUGE_PAGE) {
        arena_free(arena);
        return;
    }
    char *start = (char *)(kept + 1), *end = arena->end;
    ASAN_UNPOISON_MEMORY_REGION(kept, kept->size);
    memset(start, 0, (size_t)(arena->next - start));
    arena->chunks = kept->next;
    arena_free(arena);
    kept->next = NULL;
    *arena = (Arena){kept, start, end, kept->size};
}

void arena_free(Arena *arena) {
    for (ArenaChunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        ASAN_UNPOISON_MEMORY_REGION(chunk, chunk->size);
        if (chunk->size >= HUGE_PAGE)
            pages_unmap(chunk, chunk->size);
        else
            system_free(chunk);
    }
    *arena = (Arena){0};
}
