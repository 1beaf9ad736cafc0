// vec.h: growable arrays in an arena. A zeroed vector is empty. Items move when it grows, so keep
// indices, not pointers. The macros evaluate their vector argument more than once.
#pragma once

#include "support/arena.h"

#define VEC(Type)                                                                                  \
    struct {                                                                                       \
        Type *items;                                                                               \
        uint32_t count, capacity;                                                                  \
    }

// Returns a copy of `items` with room for at least `needed`, and updates `capacity`.
void *vec_grow(Arena *arena, const void *items, uint32_t *capacity, size_t needed, size_t item_size)
    __attribute__((returns_nonnull));

// Makes room for `needed` items; those never written are zero.
#define vec_reserve(arena, vec, needed)                                                            \
    do {                                                                                           \
        if (UNLIKELY((needed) > (vec)->capacity))                                                  \
            (vec)->items = vec_grow(arena, (vec)->items, &(vec)->capacity, needed,                 \
                                    sizeof(__typeof__(*(vec)->items)));                            \
    } while (0)

// The item is evaluated first, so computing it may push to the same vector.
#define vec_push(arena, vec, ...)                                                                  \
    do {                                                                                           \
        __typeof__(*(vec)->items) pushed_ = __VA_ARGS__;                                           \
        vec_reserve(arena, vec, (size_t)(vec)->count + 1);                                         \
        (vec)->items[(vec)->count++] = pushed_;                                                    \
    } while (0)

#define vec_pop(vec) ((vec)->items[--(vec)->count])
#define vec_last(vec) ((vec)->items[(vec)->count - 1])

// Binds `item` to a copy of each of `count` items in turn; `break` and `continue` work.
#define ARRAY_EACH(item, items, count)                                                             \
    for (uint32_t item##_index = 0, item##_more = 1; item##_more && item##_index < (count);        \
         item##_index++)                                                                           \
        for (__typeof__(*(items)) item = (item##_more = 0, (items)[item##_index]); !item##_more;   \
             item##_more = 1)

// Loops over a vector, including items pushed meanwhile. `ITEM_index` is the item's position.
#define vec_each(item, vec) ARRAY_EACH (item, (vec)->items, (vec)->count)
