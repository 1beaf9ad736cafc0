#include "support/vec.h"

#include <string.h>

void *vec_grow(Arena *arena, const void *items, uint32_t *capacity, size_t needed,
               size_t item_size) {
    if (needed > UINT32_MAX / 2) checked_memory(NULL);
    size_t grown = MAX(MAX(needed, 4), (size_t)*capacity * 2);
    void *copy = arena_alloc(arena, grown * item_size);
    if (*capacity) memcpy(copy, items, *capacity * item_size);
    *capacity = (uint32_t)grown;
    return copy;
}
