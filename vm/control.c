// Until a mark is copied it is the only one of its instance, so the instance can keep its place and
// state whether or not the fiber is linked. Only shared marks are swapped, and the fibers that have
// any are listed. So a program that resumes once never visits a mark, and switching from one copy
// to another costs nothing for the handlers that each has installed since.
#include "vm/control.h"

#include "vm/frames.h"
#include "vm/profile/profile.h"
#include "vm/segments.h"

enum { FIRST_FIBER_WORDS = 1024 };

// About what a mark and the innermost frame take, neither of which is ever frozen.
enum { NEVER_FROZEN_WORDS = 10 };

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

// From the mark at `depth` outwards, as far as the one at `end`.
ALWAYS_INLINE void unlink_marks(const Fiber *fiber, size_t depth, size_t end) {
    for (; depth != end; depth = mark_at(fiber, depth)->previous)
        unlink_mark(mark_at(fiber, depth));
}

ALWAYS_INLINE void push_shared(Fiber **list, Fiber *fiber) {
    fiber->next_shared = *list;
    *list = fiber;
}

ALWAYS_INLINE void release_mark(Machine *m, const Mark *mark) {
    for (uint32_t i = 0, count = layout_of(mark->instance)->state_count; i < count; i++)
        value_drop(&m->runtime.heap, mark->saved_state[i]);
    object_drop(&m->runtime.heap, (Object *)mark->instance);
}

static void free_resumption(Machine *m, Fiber *resumption) {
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

static void free_frames(Runtime *runtime, Object *holder) {
    if (holder->tag == TAG_FIBER)
        free_resumption((Machine *)runtime, (Fiber *)holder);
    else
        segment_free((Machine *)runtime, (Segment *)holder);
}

void control_park(Machine *m) { m->fiber->sp = release_frames(m, m->fiber->sp); }

Value *control_start(Machine *m) {
    if (m->fiber) return m->fiber->sp;
    m->runtime.free_frames = free_frames;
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
    if (fiber->last_mark == fiber->last_shared_mark) {
        unlink_mark(mark);
        m->epoch += EPOCH_STEP;
        fiber->last_shared_mark = mark->previous;
        if (!mark->previous) m->linked_shared = fiber->next_shared;
    }
    fiber->last_mark = mark->previous;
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
    resumption->parent = resumption->unlinked_shared = NULL;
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
    outermost->parent = outermost->unlinked_shared = NULL;
    for (Fiber *fiber = innermost; fiber; fiber = fiber->parent)
        if (fiber->last_shared_mark) push_shared(&outermost->unlinked_shared, fiber);
    return outermost;
}

ALWAYS_INLINE Fiber *unlink_innermost_shared(Machine *m, Fiber *resumption) {
    Fiber *fiber = m->linked_shared;
    m->linked_shared = fiber->next_shared;
    unlink_marks(fiber, fiber->last_shared_mark, 0);
    push_shared(&resumption->unlinked_shared, fiber);
    m->epoch += EPOCH_STEP;
    return fiber;
}

void control_unlink(Machine *m, Fiber *resumption) {
    if (resumption->last_shared_mark) {
        while (unlink_innermost_shared(m, resumption) != resumption) continue;
        return;
    }
    for (const Fiber *fiber = m->fiber; fiber != resumption; fiber = fiber->parent)
        if (fiber == m->linked_shared) unlink_innermost_shared(m, resumption);
}

ALWAYS_INLINE void share_contents(Machine *m, const Fiber *original, const Fiber *copy) {
    for (const Value *sp = original->sp; sp < original->base;) {
        sp += share_frames(m, sp, copy->sp + (sp - original->sp));
        const Mark *mark = (const Mark *)sp;
        object_dup((Object *)mark->instance);
        for (uint32_t i = 0; i < layout_of(mark->instance)->state_count; i++)
            value_dup(mark->saved_state[i]);
        sp += mark_words(mark->instance);
    }
}

ALWAYS_INLINE Fiber *copy_fiber(Machine *m, Fiber *fiber) {
    unlink_marks(fiber, fiber->last_mark, fiber->last_shared_mark);
    fiber->last_shared_mark = fiber->last_mark;
    if (UNLIKELY(used_words(fiber) > longest_thawed_run(fiber) + NEVER_FROZEN_WORDS))
        segments_freeze(m, fiber);
    size_t used = used_words(fiber);
    Fiber *copy = fiber_new_for(m, fiber);
    copy->sp = copy->base - used;
    copy_words(copy->sp, fiber->sp, used);
    copy->last_mark = copy->last_shared_mark = fiber->last_mark;
    copy->has_links = fiber->has_links;
    share_contents(m, fiber, copy);
    return copy;
}

// Afterwards every mark of both is shared.
ALWAYS_INLINE Fiber *copy_resumption(Machine *m, Fiber *resumption) {
    Fiber *innermost = NULL, **place = &innermost, *copies = NULL;
    resumption->unlinked_shared = NULL;
    for (Fiber *fiber = resumption->innermost;; fiber = fiber->parent) {
        *place = copy_fiber(m, fiber);
        push_shared(&resumption->unlinked_shared, fiber);
        push_shared(&copies, *place);
        place = &copies->parent;
        if (fiber == resumption) break;
    }
    copies->innermost = innermost;
    copies->unlinked_shared = copies;
    if (resumption->count > 1) resumption->count--;
    m->runtime.continuation_copies++;
    if (m->runtime.options.profile) profile_resumption_copy(m->runtime.options.profile, copies);
    return copies;
}

// Marks are chained from the inside out, but are linked from the outside in: one fiber can hold two
// marks of an instance.
static void link_many_marks(Machine *m, Fiber *fiber) {
    for (size_t depth = fiber->last_shared_mark; depth; depth = mark_at(fiber, depth)->previous)
        vec_push(&m->arena, &m->marks_to_link, mark_at(fiber, depth));
    while (m->marks_to_link.count) link_mark(vec_pop(&m->marks_to_link), fiber);
}

Fiber *control_link(Machine *m, Fiber *resumption) {
    if (resumption->count != 1) resumption = copy_resumption(m, resumption);
    for (Fiber *fiber = resumption->unlinked_shared, *next; fiber; fiber = next) {
        next = fiber->next_shared;
        Mark *last = mark_at(fiber, fiber->last_shared_mark);
        if (last->previous)
            link_many_marks(m, fiber);
        else
            link_mark(last, fiber);
        push_shared(&m->linked_shared, fiber);
    }
    resumption->unlinked_shared = NULL;
    return resumption;
}
