#include "vm/segments.h"

#include "vm/fiber.h"
#include "vm/frames.h"

// A segment ends with the frame that takes it to this many words.
enum { SEGMENT_WORDS = 16 };

static size_t segment_bytes(size_t length) {
    return sizeof(Segment) + (length + 1) * sizeof(Value);
}

static bool is_frame(const Machine *m, const Value *sp) { return map_at(m, sp)->site != NULL; }

// Moves the first frames from `*sp` on into a new segment, which has room for a link unless they
// are all that is left of the run.
static Segment *cut_segment(Machine *m, Value **sp) {
    const Value *start = *sp;
    size_t length = 0, overhang = 0;
    do {
        const FrameMap *map = map_at(m, start + length);
        length += map->words;
        overhang = MAX(overhang, map->reach - MIN(map->reach, length));
    } while (is_frame(m, start + length) &&
             (length < SEGMENT_WORDS || start[length] == (Value)m->thaw));
    *sp += length;
    size_t total = length + (is_frame(m, *sp) ? LINK_WORDS : 0);
    Segment *segment = heap_alloc(&m->runtime.heap, segment_bytes(total));
    *segment = (Segment){.count = 1,
                         .tag = TAG_SEGMENT,
                         .length = (uint32_t)total,
                         .reach = (uint32_t)(total + overhang + m->spare_words)};
    memcpy(segment->frames, start, length * sizeof(Value));
    segment->frames[total] = (Value)m->halt;
    m->runtime.heap.allocations++;
    return segment;
}

// Freezes the frames from `sp` to the end of their run, writes a link to them, and returns the end.
// The link may overlap them, so it is written only once they have been read.
static Value *freeze_run(Machine *m, Value *sp, Value *link) {
    do {
        Segment *segment = cut_segment(m, &sp);
        link[0] = (Value)m->thaw;
        link[1] = from_object(segment);
        link = segment->frames + segment->length - LINK_WORDS;
    } while (is_frame(m, sp));
    return sp;
}

static Value *move_words(Value *to, const Value *from, size_t count) {
    return (Value *)memmove(to, from, count * sizeof(Value)) + count;
}

static void chain_marks(const Machine *m, Fiber *fiber) {
    size_t *depth = &fiber->last_mark;
    for (Value *sp = fiber->sp; sp < fiber->base;) {
        if (is_frame(m, sp)) {
            sp += map_at(m, sp)->words;
            continue;
        }
        Mark *mark = (Mark *)sp;
        *depth = (size_t)(fiber->base - sp);
        depth = &mark->previous;
        sp += mark_words(mark->instance);
    }
    fiber->last_shared_mark = fiber->last_mark;
}

// What stays is packed towards `sp`, since frames can be walked only from there, and then moved.
void segments_freeze(Machine *m, Fiber *fiber) {
    Value *kept = fiber->sp;
    size_t longest = longest_thawed_run(fiber);
    m->is_walking_frames = true;
    for (Value *sp = fiber->sp; sp < fiber->base;) {
        size_t first = is_frame(m, sp) ? map_at(m, sp)->words : 0, length = first;
        while (length - first <= longest && is_frame(m, sp + length))
            length += map_at(m, sp + length)->words;
        bool is_long = length - first > longest;
        kept = move_words(kept, sp, is_long ? first : length);
        sp = is_long ? freeze_run(m, sp + first, kept) : sp + length;
        if (is_long) kept += LINK_WORDS;
        size_t words = mark_words(((Mark *)sp)->instance);
        kept = move_words(kept, sp, words);
        sp += words;
    }
    m->is_walking_frames = false;
    size_t used = (size_t)(kept - fiber->sp);
    if (kept == fiber->base) return;
    move_words(fiber->base - used, fiber->sp, used);
    fiber->sp = fiber->base - used;
    fiber->has_links = true;
    chain_marks(m, fiber);
}

Value *segment_thaw(Machine *m, Value *sp) {
    Segment *segment = (Segment *)as_object(sp[1]);
    m->fiber->sp = fiber_reserve(m, sp + LINK_WORDS, segment->reach);
    sp = m->fiber->sp - segment->length;
    copy_words(sp, segment->frames, segment->length);
    if (segment->count == 1) {
        heap_free(&m->runtime.heap, segment, segment_bytes(segment->length));
        return sp;
    }
    share_frames(m, segment->frames, sp);
    if (segment->count > 1) segment->count--;
    return sp;
}

void segment_free(Machine *m, Segment *segment) {
    release_frames(m, segment->frames);
    heap_free(&m->runtime.heap, segment, segment_bytes(segment->length));
}
