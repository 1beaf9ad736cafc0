// While a fiber has never been copied, each of its marks is the only one of its instance, so the
// instance can keep its place and state whether or not the fiber is linked. Marks are swapped only
// on copied fibers, and a program that resumes once never visits them.
#include "vm/control.h"

enum { FIRST_FIBER_WORDS = 1024, LONGEST_WORDWISE_COPY = 16 };

ALWAYS_INLINE void swap_state(Mark *mark) {
    Instance *instance = mark->instance;
    for (uint32_t i = 0, count = layout_of(instance)->state_count; i < count; i++) {
        Value saved = mark->saved_state[i];
        mark->saved_state[i] = instance->slots[i];
        instance->slots[i] = saved;
    }
}

ALWAYS_INLINE void link_mark(Mark *mark, Fiber *fiber) {
    mark->saved_place = mark->instance->place;
    mark->instance->place = from_address(fiber);
    swap_state(mark);
}

ALWAYS_INLINE void unlink_mark(Mark *mark) {
    mark->instance->place = mark->saved_place;
    swap_state(mark);
}

ALWAYS_INLINE void unlink_marks(const Fiber *fiber) {
    for (size_t depth = fiber->last_mark; depth; depth = mark_at(fiber, depth)->previous)
        unlink_mark(mark_at(fiber, depth));
}

ALWAYS_INLINE void release_mark(Machine *m, const Mark *mark) {
    for (uint32_t i = 0, count = layout_of(mark->instance)->state_count; i < count; i++)
        value_drop(&m->runtime.heap, mark->saved_state[i]);
    object_drop(&m->runtime.heap, (Object *)mark->instance);
}

ALWAYS_INLINE bool owns_nothing(const FrameMap *map) {
    return map->reference_count == 0 && map->cell_count == 0;
}

// Releases the frames from `sp` up to the next mark or the halt, and returns where that is.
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

static void free_resumption(Runtime *runtime, Object *object) {
    Machine *m = (Machine *)runtime;
    Fiber *resumption = (Fiber *)object;
    for (Fiber *fiber = resumption->innermost, *parent; fiber; fiber = parent) {
        for (Value *sp = fiber->sp; sp < fiber->base;) {
            sp = release_frames(m, sp);
            const Mark *mark = (Mark *)sp;
            sp += mark_words(mark->instance);
            release_mark(m, mark);
        }
        parent = fiber == resumption ? NULL : fiber->parent;
        fiber_free(m, fiber);
    }
}

void control_park(Machine *m) { m->fiber->sp = release_frames(m, m->fiber->sp); }

Value *control_start(Machine *m) {
    if (m->fiber) return m->fiber->sp;
    m->runtime.free_fiber = free_resumption;
    m->runtime.heap.shed = fiber_shed;
    Fiber *fiber = fiber_new(m, FIRST_FIBER_WORDS);
    fiber->last_mark = 0;
    fiber->sp = fiber->base - 1;
    *fiber->sp = (Value)m->halt;
    return fiber_switch(m, fiber);
}

Value *control_enter(Machine *m, Value *sp, Instance *instance) {
    size_t words = mark_words(instance);
    if (layout_of(instance)->captures) {
        m->fiber->sp = sp;
        Fiber *fiber = fiber_new(m, words + m->spare_words);
        fiber->parent = m->fiber;
        fiber->sp = fiber->base;
        fiber->last_mark = 0;
        sp = fiber_switch(m, fiber);
    }
    sp = fiber_reserve(m, sp, words + m->spare_words) - words;
    Mark *mark = (Mark *)sp;
    *mark = (Mark){m->leave, instance, m->fiber->last_mark, VALUE_UNIT};
    for (uint32_t i = 0; i < layout_of(instance)->state_count; i++)
        mark->saved_state[i] = VALUE_UNIT;
    m->fiber->last_mark = (size_t)(m->fiber->base - sp);
    instance->place = from_address(m->fiber);
    return sp;
}

ALWAYS_INLINE Value *pop_mark(Machine *m, Value *sp) {
    Fiber *fiber = m->fiber;
    Mark *mark = (Mark *)sp;
    sp += mark_words(mark->instance);
    fiber->last_mark = mark->previous;
    if (fiber->is_copied) unlink_mark(mark);
    release_mark(m, mark);
    if (sp < fiber->base) return sp;
    sp = fiber_switch(m, fiber->parent);
    fiber_free(m, fiber);
    return sp;
}

Value *control_leave(Machine *m, Value *sp) { return pop_mark(m, sp); }

Value *control_abort(Machine *m, Value *sp, const Instance *instance) {
    for (;;) {
        sp = release_frames(m, sp);
        if (*sp == (Value)m->halt) return sp;
        bool is_target = ((Mark *)sp)->instance == instance;
        sp = pop_mark(m, sp);
        if (is_target) return sp;
    }
}

Fiber *control_detach(Machine *m, Fiber *resumption) {
    size_t depth = mark_words(m->no_handler); // a shallow handler has no state either
    Mark *mark = mark_at(resumption, depth);
    release_mark(m, mark);
    mark->instance = m->no_handler;

    Fiber *innermost = resumption->innermost, *outermost = innermost;
    resumption->parent = NULL;
    for (Fiber *fiber = innermost->parent, *parent; fiber; fiber = parent) {
        parent = fiber->parent;
        if (fiber->sp == fiber->base - depth && mark_at(fiber, depth)->instance == m->no_handler) {
            fiber_free(m, fiber);
        } else {
            outermost->parent = fiber;
            outermost = fiber;
        }
    }
    outermost->innermost = innermost;
    return outermost;
}

void control_unlink(Machine *m, Fiber *resumption) {
    for (Fiber *fiber = m->fiber;; fiber = fiber->parent) {
        if (fiber->is_copied) unlink_marks(fiber);
        if (fiber == resumption) return;
    }
}

static Value copy_cell(Machine *m, Value cell) {
    m->is_walking_frames = true;
    Object *copy = cell_copy(&m->runtime.heap, as_object(cell));
    m->is_walking_frames = false;
    return from_object(copy);
}

// The copy gets its own references, and its own cells, so that two shots never write to one.
// It reads only the original: the copy's words may still be on their way to memory.
ALWAYS_INLINE void share_frames(Machine *m, const Fiber *original, const Fiber *copy) {
    for (const Value *sp = original->sp; sp < original->base;) {
        const FrameMap *map = map_at(m, sp);
        if (!map->site) {
            const Mark *mark = (const Mark *)sp;
            object_dup((Object *)mark->instance);
            for (uint32_t i = 0; i < layout_of(mark->instance)->state_count; i++)
                value_dup(mark->saved_state[i]);
            sp += mark_words(mark->instance);
            continue;
        }
        Value address = *sp;
        size_t words = map->words;
        if (owns_nothing(map)) {
            sp = past_like_frames(sp, words);
            continue;
        }
        do {
            sp += words;
            Value *top = copy->base - (original->base - sp);
            ARRAY_EACH (slot, map->references, map->reference_count) value_dup(sp[-1 - slot]);
            ARRAY_EACH (slot, map->cells, map->cell_count)
                top[-1 - slot] = copy_cell(m, sp[-1 - slot]);
        } while (*sp == address);
    }
}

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

ALWAYS_INLINE Fiber *copy_fiber(Machine *m, Fiber *fiber) {
    if (!fiber->is_copied) {
        unlink_marks(fiber);
        fiber->is_copied = true;
        m->copied_fiber_count++;
    }
    size_t used = (size_t)(fiber->base - fiber->sp);
    Fiber *copy = fiber_new_for(m, fiber);
    copy->sp = copy->base - used;
    copy_words(copy->sp, fiber->sp, used);
    copy->last_mark = fiber->last_mark;
    copy->is_copied = true;
    m->copied_fiber_count++;
    share_frames(m, fiber, copy);
    return copy;
}

ALWAYS_INLINE Fiber *copy_resumption(Machine *m, Fiber *resumption) {
    Fiber *fiber = resumption->innermost, *innermost = copy_fiber(m, fiber), *copy = innermost;
    while (fiber != resumption) {
        fiber = fiber->parent;
        copy->parent = copy_fiber(m, fiber);
        copy = copy->parent;
    }
    copy->innermost = innermost;
    if (resumption->count > 1) resumption->count--;
    m->runtime.continuation_copies++;
    return copy;
}

// Marks are chained from the inside out, but are linked from the outside in: one resumption can
// hold two marks of an instance. An unlinked mark's `saved_place` is free to hold its fiber.
static void link_many_marks(Machine *m, Fiber *resumption) {
    for (Fiber *fiber = resumption->innermost;; fiber = fiber->parent) {
        for (size_t depth = fiber->is_copied ? fiber->last_mark : 0; depth;) {
            Mark *mark = mark_at(fiber, depth);
            mark->saved_place = from_address(fiber);
            vec_push(&m->arena, &m->marks_to_link, mark);
            depth = mark->previous;
        }
        if (fiber == resumption) break;
    }
    while (m->marks_to_link.count) {
        Mark *mark = vec_pop(&m->marks_to_link);
        link_mark(mark, as_address(mark->saved_place));
    }
}

Fiber *control_link(Machine *m, Fiber *resumption) {
    if (resumption->count != 1) resumption = copy_resumption(m, resumption);
    Mark *last = mark_at(resumption, resumption->last_mark);
    if (resumption->innermost != resumption || last->previous)
        link_many_marks(m, resumption);
    else if (resumption->is_copied)
        link_mark(last, resumption);
    return resumption;
}
