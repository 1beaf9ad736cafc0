#include "vm/fiber.h"

enum {
    SMALLEST_WORDS =
        20, // enough for a green thread that only waits, of which there may be millions
    LARGEST_UNSHRUNK_WORDS = 256,
    SPARSE = 4, // a stack is shrunk if its frames need at most one part in this many
};

static size_t rounded_up(size_t words) {
    if (words <= SMALLEST_WORDS) return SMALLEST_WORDS;
    size_t rounded = FIBER_WORDS;
    while (rounded < words) rounded *= 2;
    return rounded;
}

static void unlist(Machine *m, Fiber *fiber) {
    if (!fiber->large_index) return;
    Fiber *last = vec_pop(&m->large_fibers);
    m->large_fibers.items[fiber->large_index - 1] = last;
    last->large_index = fiber->large_index;
    fiber->large_index = 0;
}

static void set_stack(Machine *m, Fiber *fiber, Value *limit, size_t words) {
    fiber->limit = limit;
    fiber->base = limit + words;
    if (words <= LARGEST_UNSHRUNK_WORDS) {
        unlist(m, fiber);
    } else if (!fiber->large_index) {
        vec_push(&m->arena, &m->large_fibers, fiber);
        fiber->large_index = m->large_fibers.count;
    }
}

Fiber *fiber_allocate(Machine *m, size_t words) {
    // One that is too small must not hide the rest of the pool for ever.
    if (m->pool) fiber_deallocate(m, fiber_take_pooled(m));
    Fiber *fiber = heap_alloc(&m->runtime.heap, sizeof *fiber);
    Value routine = from_address(&m->routines[m->module->resume]);
    *fiber = (Fiber){.count = 1, .tag = TAG_FIBER, .routine = routine};
    words = rounded_up(words);
    set_stack(m, fiber, heap_alloc(&m->runtime.heap, words * sizeof(Value)), words);
    m->runtime.heap.allocations++;
    return fiber;
}

void fiber_deallocate(Machine *m, Fiber *fiber) {
    unlist(m, fiber);
    heap_free(&m->runtime.heap, fiber->limit, fiber_words(fiber) * sizeof(Value));
    heap_free(&m->runtime.heap, fiber, sizeof *fiber);
}

void fiber_drain_pool(Machine *m) {
    while (m->pool) fiber_deallocate(m, fiber_take_pooled(m));
}

static void resize(Machine *m, Fiber *fiber, size_t words) {
    size_t used = used_words(fiber);
    Value *limit =
        heap_resize_downwards(&m->runtime.heap, fiber->limit, fiber_words(fiber) * sizeof(Value),
                              used * sizeof(Value), words * sizeof(Value));
    set_stack(m, fiber, limit, words);
    fiber->sp = fiber->base - used;
    if (fiber == m->fiber) m->limit = limit;
}

Value *fiber_grow(Machine *m, Value *sp, size_t words) {
    Fiber *fiber = m->fiber;
    fiber->sp = sp;
    resize(m, fiber, rounded_up(MAX(used_words(fiber) + words, fiber_words(fiber) + 1)));
    return fiber->sp;
}

size_t fiber_needed_words(const Machine *m, const Fiber *fiber) {
    size_t needed = used_words(fiber);
    // Frames further up than the largest one is long cannot reach below the innermost.
    const Value *end = fiber->sp + MIN(needed, m->largest_frame);
    for (const Value *sp = fiber->sp; sp < end;) {
        const FrameMap *map = map_at(m, sp);
        if (map == &m->maps.items[MAP_OF_MARK]) {
            sp += mark_words(((const Mark *)sp)->instance);
            continue;
        }
        sp += map->words;
        needed = MAX(needed, (size_t)(fiber->base - sp) + map->reach);
    }
    return MIN(needed + m->spare_words, fiber_words(fiber));
}

// The engine has addresses within the running fiber, so that shrinks only where it need not move.
static size_t words_to_keep(const Machine *m, const Fiber *fiber) {
    if (fiber != m->fiber) return fiber_needed_words(m, fiber);
    size_t words = used_words(fiber) + m->largest_frame + m->spare_words;
    return MAX(words, HEAP_SMALLEST_MAPPED / sizeof(Value));
}

void fiber_shed(Heap *heap) {
    Machine *m = (Machine *)heap;
    if (heap->is_releasing || m->is_walking_frames) return;
    fiber_drain_pool(m);
    // Backwards, since a fiber that leaves the list is replaced with the last.
    for (uint32_t i = m->large_fibers.count; i-- > 0;) {
        Fiber *fiber = m->large_fibers.items[i];
        if (used_words(fiber) > fiber_words(fiber) / SPARSE) continue;
        size_t words = rounded_up(words_to_keep(m, fiber));
        if (words <= fiber_words(fiber) / SPARSE) resize(m, fiber, words);
    }
}
