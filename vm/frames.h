// frames.h: releasing and sharing what a run of frames owns. A run ends at a mark or at the halt.
#pragma once

#include "vm/machine.h"

ALWAYS_INLINE bool owns_nothing(const FrameMap *map) {
    return map->reference_count == 0 && map->cell_count == 0;
}

// Releases the run that starts at `sp`, and returns its end.
ALWAYS_INLINE Value *release_frames(Machine *m, Value *sp) {
    for (const FrameMap *map; (map = map_at(m, sp))->site;) {
        size_t words = map->words;
        if (owns_nothing(map)) {
            sp = past_like_frames(sp, words);
            continue;
        }
        sp += words;
        ARRAY_EACH (slot, map->references, map->reference_count)
            value_drop(&m->runtime.heap, sp[-1 - slot]);
        ARRAY_EACH (slot, map->cells, map->cell_count)
            cell_free(&m->runtime.heap, as_object(sp[-1 - slot]));
    }
    return sp;
}

static inline Value copy_cell(Machine *m, Value cell) {
    m->is_walking_frames = true;
    Object *copy = cell_copy(&m->runtime.heap, as_object(cell));
    m->is_walking_frames = false;
    return from_object(copy);
}

// Gives the copy of a run its own references, and its own cells, so that two shots never write to
// one. Returns the run's length. It reads only the original: the copy's words may still be on their
// way to memory.
ALWAYS_INLINE size_t share_frames(Machine *m, const Value *original, Value *copy) {
    const Value *sp = original;
    for (const FrameMap *map; (map = map_at(m, sp))->site;) {
        Value address = *sp;
        size_t words = map->words;
        if (owns_nothing(map)) {
            sp = past_like_frames(sp, words);
            continue;
        }
        do {
            sp += words;
            ARRAY_EACH (slot, map->references, map->reference_count) value_dup(sp[-1 - slot]);
            ARRAY_EACH (slot, map->cells, map->cell_count)
                copy[sp - original - 1 - slot] = copy_cell(m, sp[-1 - slot]);
        } while (*sp == address);
    }
    return (size_t)(sp - original);
}

enum { LONGEST_WORDWISE_COPY = 16 };

// Frames were just written a word at a time, and are about to be read so; wider accesses would
// stall. The empty statement keeps the compiler from widening the loop.
ALWAYS_INLINE void copy_words(Value *to, const Value *from, size_t count) {
    if (count > LONGEST_WORDWISE_COPY) {
        memcpy(to, from, count * sizeof(Value));
        return;
    }
    for (size_t i = 0; i < count; i++) {
        to[i] = from[i];
        __asm__ volatile("");
    }
}
