#include "vm/unwind.h"

enum {
    MOST_INLINED = 1000, // frames that one site is followed through
    RUN_ENDS = 32,       // frames at each end of a recursion that are read one by one
};

typedef struct {
    Backtrace backtrace;
    const Module *module;
    uint64_t times; // that each line stands for
    uint32_t fuel;
} Unwinder;

static void add_line(Unwinder *u, BacktraceKind kind, Text name, Location at) {
    backtrace_add(&u->backtrace,
                  (BacktraceLine){kind, name.length ? name.bytes : NULL,
                                  at.line ? u->module->files.items[at.file].bytes : NULL,
                                  (uint32_t)at.line, (uint32_t)at.column, u->times});
}

static void add_origin(Unwinder *u, int32_t index, Location at) {
    if (index == NO_ORIGIN || u->fuel == 0) return;
    u->fuel--;
    const Origin *origin = &u->module->origins.items[index];
    if (origin->kind == ORIGIN_FUNCTION) {
        add_line(u, LINE_FUNCTION, origin->name, at);
        return;
    }
    add_origin(u, origin->inner, at);
    if (origin->kind == ORIGIN_HANDLED) add_line(u, LINE_HANDLER, origin->name, origin->at);
    add_origin(u, origin->outer, origin->at);
}

// Format 1 has no origins, and only the names of the functions that were left after inlining.
static void add_frame(Unwinder *u, const FrameMap *map, uint64_t times) {
    u->module = map->module;
    u->times = times;
    u->fuel = MOST_INLINED;
    if (map->module->origins.count)
        add_origin(u, map->site->origin, map->site->at);
    else
        add_line(u, LINE_FUNCTION, map->function->name, map->site->at);
}

static const Value *add_run_of_frames(Unwinder *u, const FrameMap *map, const Value *sp) {
    const Value *end = past_like_frames(sp, map->words);
    uint64_t count = (uint64_t)(end - sp) / map->words, singly = MIN(count, 2 * (uint64_t)RUN_ENDS);
    for (uint64_t i = 0; i < singly; i++) add_frame(u, map, i == RUN_ENDS ? 1 + count - singly : 1);
    return end;
}

// A segment ends with a link to the next, if there is one.
static const Value *add_segments(Unwinder *u, const Machine *m, const Value *link) {
    const Value *sp = link;
    for (const FrameMap *map; (map = map_at(m, sp))->site;)
        sp = map == &m->maps.items[MAP_OF_LINK] ? ((const Segment *)as_object(sp[1]))->frames
                                                : add_run_of_frames(u, map, sp);
    return link + LINK_WORDS;
}

static const Value *add_mark(Unwinder *u, const Mark *mark) {
    const HandlerLayout *layout = layout_of(mark->instance);
    u->module = layout->module;
    u->times = 1;
    if (layout->stored) add_line(u, LINE_HANDLER, layout->stored->name, layout->stored->at);
    return (const Value *)mark + mark_words(mark->instance);
}

static const FrameMap *allocating_frame(const Machine *m) {
    Allocation nearest = {0};
    vec_each (allocation, &m->allocations)
        if (allocation.pc <= m->allocating_pc && allocation.pc > nearest.pc) nearest = allocation;
    return nearest.pc ? &m->maps.items[nearest.map] : NULL;
}

Backtrace machine_backtrace(const Machine *m) {
    Unwinder u = {0};
    const FrameMap *map = allocating_frame(m);
    if (map) add_frame(&u, map, 1);
    for (const Fiber *fiber = m->fiber; fiber; fiber = fiber->parent) {
        for (const Value *sp = fiber->sp; sp < fiber->base;) {
            map = map_at(m, sp);
            if (map == &m->maps.items[MAP_OF_HALT]) return u.backtrace;
            if (map == &m->maps.items[MAP_OF_LINK])
                sp = add_segments(&u, m, sp);
            else
                sp = map->site ? add_run_of_frames(&u, map, sp) : add_mark(&u, (const Mark *)sp);
        }
    }
    return u.backtrace;
}
