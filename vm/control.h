// control.h: installing handlers, and capturing, resuming, copying and dropping continuations.
//
// Each function takes the running fiber's `sp`, which points at a return address, and gives the
// `sp` to go on from, perhaps on another fiber.
#pragma once

#include "vm/fiber.h"

// Starts the first fiber, whose only frame returns to the engine's `halt`. After `control_park`, it
// gives the place that was parked instead.
Value *control_start(Machine *m);

// Releases the stopped program's frames within its innermost handler, or all if there is none.
void control_park(Machine *m);

// Pushes the mark of a new instance, which it consumes. The result points at `leave`.
Value *control_enter(Machine *m, Value *sp, Instance *instance);

// Pops the mark at `sp`, to which a handler's body has just returned.
Value *control_leave(Machine *m, Value *sp);

// Releases all frames up to and including the nearest mark of `instance`; if that is NULL, all
// but the first fiber's last.
Value *control_abort(Machine *m, Value *sp, const Instance *instance);

// Takes the handler out of a resumption that has just been captured, and consumes that. Fibers that
// then hold nothing go too, so that resuming under a new handler leaves no growing chain.
Fiber *control_detach(Machine *m, Fiber *resumption);

ALWAYS_INLINE Mark *mark_at(const Fiber *fiber, size_t depth) {
    return (Mark *)(fiber->base - depth);
}

// The nearest instance that has that clause, on `*fiber` or outside it; `*fiber` becomes the one
// with its mark. There must be one.
ALWAYS_INLINE Instance *control_search(const Fiber **fiber, int32_t clause) {
    for (;; *fiber = (*fiber)->parent)
        for (size_t depth = (*fiber)->last_mark; depth; depth = mark_at(*fiber, depth)->previous)
            if (layout_of(mark_at(*fiber, depth)->instance)->clauses[clause])
                return mark_at(*fiber, depth)->instance;
}

ALWAYS_INLINE Instance *control_find(const Machine *m, int32_t clause) {
    const Fiber *fiber = m->fiber;
    return control_search(&fiber, clause);
}

// Searches outside a handler that has a fiber of its own. Returns NULL if the instance found also
// has a nearer mark, since it then holds that one's place and state. The fiber remembers the
// answer, which holds until a resumption is linked or a shared mark unlinked.
ALWAYS_INLINE Instance *control_find_outside(const Machine *m, const Instance *inner,
                                             int32_t clause) {
    Fiber *own = as_address(inner->place);
    if (own->outside_key == m->epoch + (uint64_t)clause) return own->outside;
    const Fiber *fiber = own->parent;
    Instance *found = control_search(&fiber, clause);
    own->outside_key = m->epoch + (uint64_t)clause;
    return own->outside = found->place == from_address(fiber) ? found : NULL;
}

// The slow halves of what follows.
void control_unlink(Machine *m, Fiber *resumption);
Fiber *control_link(Machine *m, Fiber *resumption);

// Unlinks the fibers up to the handler's, which is returned as the resumption, in constant time
// but for the marks that it shares. The running fiber is then the one outside the handler.
ALWAYS_INLINE Fiber *control_capture(Machine *m, Value *sp, const Instance *instance) {
    Fiber *resumption = as_address(instance->place);
    m->fiber->sp = sp;
    resumption->innermost = m->fiber;
    if (m->linked_shared) control_unlink(m, resumption);
    m->runtime.captures++;
    fiber_switch(m, resumption->parent);
    return resumption;
}

// Consumes the resumption. A unique one is relinked; a shared one is copied, but for the older
// frames of its long runs (segments.h). The result points at the return address that awaits the
// operation's result.
ALWAYS_INLINE Value *control_resume(Machine *m, Value *sp, Fiber *resumption) {
    m->fiber->sp = sp;
    if (resumption->count != 1 || resumption->unlinked_shared)
        resumption = control_link(m, resumption);
    m->epoch += EPOCH_STEP;
    resumption->parent = m->fiber;
    return fiber_switch(m, resumption->innermost);
}
