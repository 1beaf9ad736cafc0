#include "vm/fiber.h"

static size_t rounded_up(size_t words) {
    size_t rounded = FIBER_WORDS;
    while (rounded < words) rounded *= 2;
    return rounded;
}

Fiber *fiber_allocate(Machine *m, size_t words) {
    // One that is too small must not hide the rest of the pool for ever.
    if (m->pool) fiber_deallocate(m, fiber_take_pooled(m));
    Fiber *fiber = heap_alloc(&m->runtime.heap, sizeof *fiber);
    Value routine = from_address(&m->routines[m->module->resume]);
    *fiber = (Fiber){.count = 1, .tag = TAG_FIBER, .routine = routine};
    fiber->limit = heap_alloc(&m->runtime.heap, rounded_up(words) * sizeof(Value));
    fiber->base = fiber->limit + rounded_up(words);
    m->runtime.heap.allocations++;
    return fiber;
}

void fiber_deallocate(Machine *m, Fiber *fiber) {
    heap_free(&m->runtime.heap, fiber->limit, fiber_words(fiber) * sizeof(Value));
    heap_free(&m->runtime.heap, fiber, sizeof *fiber);
}

void fiber_drain_pool(Machine *m) {
    while (m->pool) fiber_deallocate(m, fiber_take_pooled(m));
}

Value *fiber_grow(Machine *m, Value *sp, size_t words) {
    Fiber *fiber = m->fiber;
    fiber->sp = sp;
    size_t used = (size_t)(fiber->base - sp), old_size = fiber_words(fiber);
    size_t size = rounded_up(MAX(used + words, old_size + 1));
    fiber->limit = heap_grow_downwards(&m->runtime.heap, fiber->limit, old_size * sizeof(Value),
                                       used * sizeof(Value), size * sizeof(Value));
    fiber->base = fiber->limit + size;
    fiber->sp = fiber->base - used;
    return fiber_switch(m, fiber);
}
