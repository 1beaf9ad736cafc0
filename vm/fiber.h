// fiber.h: the memory of fibers: making, growing, shrinking, pooling.
//
// A stack doubles when it is full. It shrinks only when the heap is about to grow, so that neither
// a capture pays for a test, nor a generator for growing again after each of its deep calls.
#pragma once

#include "vm/machine.h"

enum { FIBER_WORDS = 32, LARGEST_POOLED_WORDS = 4096, LARGEST_POOL = 64 };

Fiber *fiber_allocate(Machine *m, size_t words);
void fiber_deallocate(Machine *m, Fiber *fiber);
void fiber_drain_pool(Machine *m);

// Moves the running fiber's frames, from `sp` up, so that `words` fit below them. Returns the new
// `sp`. Stops the program if memory is exhausted.
Value *fiber_grow(Machine *m, Value *sp, size_t words);

// How much of a suspended fiber's stack its frames may use once they run again. That can be more
// than they fill, since a function checks for room only once.
size_t fiber_needed_words(const Machine *m, const Fiber *fiber);

// Shrinks the stacks that are far larger than their frames. It is the heap's `shed`.
void fiber_shed(Heap *heap);

ALWAYS_INLINE size_t fiber_words(const Fiber *fiber) {
    return (size_t)(fiber->base - fiber->limit);
}

ALWAYS_INLINE size_t used_words(const Fiber *fiber) { return (size_t)(fiber->base - fiber->sp); }

ALWAYS_INLINE Fiber *fiber_take_pooled(Machine *m) {
    Fiber *fiber = m->pool;
    m->pool = fiber->parent;
    m->pool_count--;
    return fiber;
}

// An empty fiber with room for `words`.
ALWAYS_INLINE Fiber *fiber_new(Machine *m, size_t words) {
    if (UNLIKELY(!m->pool || fiber_words(m->pool) < words)) return fiber_allocate(m, words);
    return fiber_take_pooled(m);
}

// An empty fiber with room for a copy of the frames of `original`.
ALWAYS_INLINE Fiber *fiber_new_for(Machine *m, const Fiber *original) {
    if (LIKELY(m->pool && fiber_words(m->pool) >= fiber_words(original)))
        return fiber_take_pooled(m);
    return fiber_new(m, fiber_needed_words(m, original));
}

// Its frames must own nothing any more.
ALWAYS_INLINE void fiber_free(Machine *m, Fiber *fiber) {
    if (UNLIKELY(m->pool_count == LARGEST_POOL || fiber_words(fiber) > LARGEST_POOLED_WORDS)) {
        fiber_deallocate(m, fiber);
        return;
    }
    fiber->last_shared_mark = fiber->outside_key = 0;
    fiber->unlinked_shared = NULL;
    fiber->has_links = false;
    fiber->parent = m->pool;
    m->pool = fiber;
    m->pool_count++;
}

// Makes `fiber` the running one, and returns where it stopped.
ALWAYS_INLINE Value *fiber_switch(Machine *m, Fiber *fiber) {
    m->fiber = fiber;
    m->limit = fiber->limit;
    return fiber->sp;
}

ALWAYS_INLINE Value *fiber_reserve(Machine *m, Value *sp, size_t words) {
    return UNLIKELY((size_t)(sp - m->limit) < words) ? fiber_grow(m, sp, words) : sp;
}
