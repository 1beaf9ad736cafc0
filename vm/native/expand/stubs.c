// stubs.c: the runtime's routines that generated code shares, written in the low-level IR so that
// they serve every processor. Each follows its namesake in vm/control.c for the common case, and
// leaves the rest to that function before it has changed anything.
//
// A stub has no frame. Its stack pointer is at a return address, as control.h wants it, and when it
// sets that, it goes on from another frame or another fiber.
#include "vm/control.h"
#include "vm/frames.h"
#include "vm/native/expand/expand.h"
#include "vm/native/expand/expander.h"
#include "vm/native/lir/graph.h"
#include "vm/segments.h"

enum { WORD = sizeof(Value), LARGEST_SMALL_COPY = 64 * WORD };

static LirInstr *get_sp(LirFunction *f) { return lir_emit(f, LIR_GET_SP, TYPE_WORD, NULL, 0); }
static void set_sp(LirFunction *f, LirInstr *sp) { lir_emit(f, LIR_SET_SP, TYPE_NONE, &sp, 1); }

// The array has room for an extra.
static LirInstr **incoming(LirFunction *f, uint32_t count) {
    LirInstr **args = arena_array(f->arena, LirInstr *, count + 1);
    for (uint32_t i = 0; i < count; i++) args[i] = lir_incoming(f, i);
    return args;
}

// Goes on to the Routine that follows the arguments.
static void run_routine(LirFunction *f, LirInstr *const *args, uint32_t count) {
    lir_call(f, LIR_TAIL_CALL, (LirCall){.extra_count = 1, .map = NO_MAP}, args, count + 1);
}

// A loop over the integers from below `count` down to 0. Its body stands between the two calls.
typedef struct {
    LirInstr *index;
    LirBlock *turn, *done;
} Count;

static Count begin_count(LirFunction *f, LirInstr *count) {
    Count loop = {.turn = lir_block(f, 1), .done = lir_block(f, 0)};
    lir_branch_on(f, IS_EQUAL, count, 0, loop.done);
    lir_jump_with(f, loop.turn, LIST(count));
    loop.index = lir_with(f, LIR_ADD, lir_begin(f, loop.turn), -1);
    return loop;
}

static void end_count(LirFunction *f, Count loop) {
    lir_branch_with(f, IS_NOT_EQUAL, loop.index, lir_word(f, 0), loop.turn, LIST(loop.index));
    lir_jump(f, loop.done);
    lir_begin(f, loop.done);
}

// Fibers

static LirInstr *stack_bytes(LirFunction *f, LirInstr *fiber) {
    LirInstr *base = lir_load(f, MEMBER(fiber, Fiber, base));
    return lir_binary(f, LIR_SUB, base, lir_load(f, MEMBER(fiber, Fiber, limit)));
}

// Takes a fiber of at least that size from the pool, or leaves for `slow`.
static LirInstr *take_pooled(LirFunction *f, LirInstr *bytes, LirBlock *slow) {
    LirInstr *fiber = lir_load(f, IN_MACHINE(f, pool));
    lir_branch_on(f, IS_EQUAL, fiber, 0, slow);
    lir_branch(f, IS_BELOW, stack_bytes(f, fiber), bytes, slow);
    lir_store(f, IN_MACHINE(f, pool), lir_load(f, MEMBER(fiber, Fiber, parent)));
    lir_add_to(f, IN_MACHINE(f, pool_count), -1);
    return fiber;
}

// As `fiber_free`.
static void free_fiber(const Expander *e, LirInstr *fiber) {
    LirFunction *f = e->f;
    LirBlock *unwanted = lir_cold_block(f), *done = lir_block(f, 0);
    LirInstr *zero = lir_word(f, 0);
    lir_branch_on(f, IS_EQUAL, lir_load(f, IN_MACHINE(f, pool_count)), LARGEST_POOL, unwanted);
    lir_branch_on(f, IS_ABOVE, stack_bytes(f, fiber), (int64_t)LARGEST_POOLED_WORDS * WORD,
                  unwanted);
    lir_store(f, MEMBER(fiber, Fiber, last_shared_mark), zero);
    lir_store(f, MEMBER(fiber, Fiber, outside_key), zero);
    lir_store(f, MEMBER(fiber, Fiber, unlinked_shared), zero);
    lir_store(f, MEMBER(fiber, Fiber, has_links), zero);
    lir_store(f, MEMBER(fiber, Fiber, parent), lir_load(f, IN_MACHINE(f, pool)));
    lir_store(f, IN_MACHINE(f, pool), fiber);
    lir_add_to(f, IN_MACHINE(f, pool_count), 1);
    lir_jump(f, done);
    lir_begin(f, unwanted);
    call_c(e, fiber_deallocate, LIST(fiber));
    lir_jump(f, done);
    lir_begin(f, done);
}

// Marks

static LirInstr *state_count_of(LirFunction *f, LirInstr *instance) {
    LirInstr *layout = lir_load(f, MEMBER(instance, Instance, layout));
    return lir_load(f, BIASED_MEMBER(layout, 1, HandlerLayout, state_count));
}

static LirAddress saved_state(LirInstr *mark, LirInstr *index) {
    return lir_indexed(MEMBER(mark, Mark, saved_state[0]), index, WORD);
}

static void swap_state(LirFunction *f, LirInstr *mark, LirInstr *instance) {
    Count each = begin_count(f, state_count_of(f, instance));
    LirAddress slot = lir_indexed(MEMBER(instance, Instance, slots[0]), each.index, WORD);
    LirInstr *saved = lir_load(f, saved_state(mark, each.index));
    lir_store(f, saved_state(mark, each.index), lir_load(f, slot));
    lir_store(f, slot, saved);
    end_count(f, each);
}

static void link_mark(LirFunction *f, LirInstr *mark, LirInstr *fiber) {
    LirInstr *instance = lir_load(f, MEMBER(mark, Mark, instance));
    LirAddress place = MEMBER(instance, Instance, place);
    lir_store(f, MEMBER(mark, Mark, saved_place), lir_load(f, place));
    lir_store(f, place, lir_with(f, LIR_ADD, fiber, 1));
    swap_state(f, mark, instance);
}

static void unlink_mark(LirFunction *f, LirInstr *mark) {
    LirInstr *instance = lir_load(f, MEMBER(mark, Mark, instance));
    lir_store(f, MEMBER(instance, Instance, place), lir_load(f, MEMBER(mark, Mark, saved_place)));
    swap_state(f, mark, instance);
}

// The mark at that depth, if it is the outermost of its fiber. Otherwise this leaves for `slow`.
static LirInstr *outermost_mark(LirFunction *f, LirInstr *fiber, LirInstr *depth, LirBlock *slow) {
    LirInstr *mark = mark_at_depth(f, fiber, depth);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, MEMBER(mark, Mark, previous)), 0, slow);
    return mark;
}

// Only a mark that is shared has any state of its own to release.
static void leave_shared_mark(const Expander *e, LirInstr *fiber, LirInstr *mark) {
    LirFunction *f = e->f;
    LirBlock *has_more = lir_block(f, 0);
    unlink_mark(f, mark);
    lir_add_to(f, IN_MACHINE(f, epoch), EPOCH_STEP);
    LirInstr *previous = lir_load(f, MEMBER(mark, Mark, previous));
    lir_store(f, MEMBER(fiber, Fiber, last_shared_mark), previous);
    lir_branch_on(f, IS_NOT_EQUAL, previous, 0, has_more);
    lir_store(f, IN_MACHINE(f, linked_shared), lir_load(f, MEMBER(fiber, Fiber, next_shared)));
    lir_jump(f, has_more);
    lir_begin(f, has_more);
    Count each = begin_count(f, state_count_of(f, lir_load(f, MEMBER(mark, Mark, instance))));
    release(e, lir_load(f, saved_state(mark, each.index)), MAY_BE_OBJECT);
    end_count(f, each);
}

// As `pop_mark`, and it sets the stack pointer. That leaves a fiber before the fiber is freed.
static void pop_mark(const Expander *e, LirInstr *mark) {
    LirFunction *f = e->f;
    LirBlock *unshared = lir_block(f, 0), *done = lir_block(f, 1);
    LirInstr *fiber = lir_load(f, IN_MACHINE(f, fiber));
    LirInstr *depth = lir_load(f, MEMBER(fiber, Fiber, last_mark));
    lir_branch(f, IS_NOT_EQUAL, depth, lir_load(f, MEMBER(fiber, Fiber, last_shared_mark)),
               unshared);
    leave_shared_mark(e, fiber, mark);
    lir_jump(f, unshared);

    lir_begin(f, unshared);
    lir_store(f, MEMBER(fiber, Fiber, last_mark), lir_load(f, MEMBER(mark, Mark, previous)));
    LirInstr *instance = lir_load(f, MEMBER(mark, Mark, instance));
    LirInstr *sp =
        lir_access(f, LIR_ADDRESS, TYPE_WORD, NULL, saved_state(mark, state_count_of(f, instance)));
    release(e, instance, IS_OBJECT);
    lir_branch_with(f, IS_BELOW, sp, lir_load(f, MEMBER(fiber, Fiber, base)), done, LIST(sp));
    sp = switch_to_fiber(e, lir_load(f, MEMBER(fiber, Fiber, parent)));
    set_sp(f, sp);
    free_fiber(e, fiber);
    lir_jump_with(f, done, LIST(sp));
    set_sp(f, lir_begin(f, done));
}

// Frames

// As `map_at`.
static LirInstr *map_of_frame(const Expander *e, LirInstr *return_address) {
    LirFunction *f = e->f;
    LirInstr *index = lir_load(f, (LirAddress){return_address, .displacement = e->m->map_offset,
                                               .width = sizeof(int32_t)});
    LirInstr *offset = lir_with(f, LIR_MUL, index, sizeof(FrameMap));
    return lir_binary(f, LIR_ADD, offset, lir_load(f, IN_MACHINE(f, maps.items)));
}

// What is done with a slot that a frame owns.
typedef void SlotVisitor(const Expander *e, LirAddress slot);

static void visit_slots(const Expander *e, LirInstr *top, LirAddress slots, LirAddress count,
                        SlotVisitor *visit) {
    LirFunction *f = e->f;
    Count each = begin_count(f, lir_load(f, count));
    LirAddress number = {lir_load(f, slots), each.index, .scale = sizeof(int32_t),
                         .width = sizeof(int32_t)};
    LirInstr *index = lir_with(f, LIR_XOR, lir_load(f, number), -1); // slot i is top[-1 - i]
    visit(e, lir_indexed(lir_word_at(top, 0), index, WORD));
    end_count(f, each);
}

// As `past_like_frames`, from the frame after the first.
static void skip_like_frames(LirFunction *f, LirInstr *sp, LirInstr *return_address,
                             LirInstr *bytes, LirBlock *next) {
    LirBlock *turn = lir_block(f, 1);
    lir_jump_with(f, turn, LIST(sp));
    sp = lir_begin(f, turn);
    lir_branch_with(f, IS_NOT_EQUAL, return_address, lir_load(f, lir_word_at(sp, 0)), next,
                    LIST(sp));
    lir_jump_with(f, turn, LIST(lir_binary(f, LIR_ADD, sp, bytes)));
}

// Visits what the frames from `sp` own, up to a mark, which it returns.
static LirInstr *walk_frames(const Expander *e, LirInstr *sp, SlotVisitor *on_reference,
                             SlotVisitor *on_cell) {
    LirFunction *f = e->f;
    LirBlock *turn = lir_block(f, 1), *owns = lir_block(f, 0), *done = lir_block(f, 0);
    lir_jump_with(f, turn, LIST(sp));
    sp = lir_begin(f, turn);
    LirInstr *return_address = lir_load(f, lir_word_at(sp, 0));
    LirInstr *map = map_of_frame(e, return_address);
    lir_branch_on(f, IS_EQUAL, lir_load(f, MEMBER(map, FrameMap, site)), 0, done);
    LirInstr *bytes = words_to_bytes(f, lir_load(f, MEMBER(map, FrameMap, words)));
    LirInstr *top = lir_binary(f, LIR_ADD, sp, bytes);
    LirAddress references = MEMBER(map, FrameMap, reference_count);
    LirAddress cells = MEMBER(map, FrameMap, cell_count);
    LirInstr *owned = lir_load(f, references);
    lir_branch_on(f, IS_NOT_EQUAL, lir_binary(f, LIR_OR, owned, lir_load(f, cells)), 0, owns);
    skip_like_frames(f, top, return_address, bytes, turn);

    lir_begin(f, owns);
    visit_slots(e, top, MEMBER(map, FrameMap, references), references, on_reference);
    visit_slots(e, top, MEMBER(map, FrameMap, cells), cells, on_cell);
    lir_jump_with(f, turn, LIST(top));
    lir_begin(f, done);
    return sp;
}

static void release_slot(const Expander *e, LirAddress slot) {
    release(e, lir_load(e->f, slot), MAY_BE_OBJECT);
}

static void retain_slot(const Expander *e, LirAddress slot) {
    retain(e, lir_load(e->f, slot), MAY_BE_OBJECT);
}

static void free_owned_cell(Heap *heap, Object *cell) { cell_free(heap, cell); }

static void free_slot(const Expander *e, LirAddress slot) {
    call_c(e, free_owned_cell, LIST(lir_load(e->f, slot)));
}

static void copy_slot(const Expander *e, LirAddress slot) {
    lir_store(e->f, slot, call_c_at(e, NO_SITE, copy_cell, LIST(lir_load(e->f, slot))));
}

// The stubs

// As `control_enter`. The mark's first word is a return address, which calling the body writes.
static void write_enter(const Expander *e, const Stub *stub) {
    LirFunction *f = e->f;
    LirBlock *slow = lir_cold_block(f), *installed = lir_block(f, 0);
    LirInstr **args = incoming(f, stub->arg_count), *unit = lir_word(f, VALUE_UNIT);
    int64_t bytes = (int64_t)sizeof(Mark) + (int64_t)WORD * stub->layout->state_count;
    int64_t room = bytes + (int64_t)WORD * SPARE_WORDS;
    LirInstr *fiber, *mark, *previous, *depth;
    if (stub->layout->captures) {
        fiber = take_pooled(f, lir_word(f, room), slow);
        LirInstr *parent = lir_load(f, IN_MACHINE(f, fiber));
        lir_store(f, MEMBER(parent, Fiber, sp), get_sp(f));
        lir_store(f, MEMBER(fiber, Fiber, parent), parent);
        switch_to_fiber(e, fiber);
        mark = lir_with(f, LIR_ADD, lir_load(f, MEMBER(fiber, Fiber, base)), -bytes);
        previous = lir_word(f, 0);
        depth = lir_word(f, bytes / WORD);
    } else {
        LirInstr *lowest = lir_with(f, LIR_ADD, get_sp(f), -room);
        lir_branch(f, IS_BELOW, lowest, lir_load(f, IN_MACHINE(f, limit)), slow);
        fiber = lir_load(f, IN_MACHINE(f, fiber));
        mark = lir_with(f, LIR_ADD, lowest, room - bytes);
        previous = lir_load(f, MEMBER(fiber, Fiber, last_mark));
        depth = lir_binary(f, LIR_SUB, lir_load(f, MEMBER(fiber, Fiber, base)), mark);
        depth = lir_with(f, LIR_SHR, depth, __builtin_ctz(WORD));
    }
    lir_store(f, MEMBER(mark, Mark, previous), previous);
    lir_store(f, MEMBER(fiber, Fiber, last_mark), depth);
    lir_store(f, MEMBER(mark, Mark, instance), lir_with(f, LIR_ADD, args[0], -1));
    for (int64_t at = offsetof(Mark, saved_place); at < bytes; at += WORD)
        lir_store(f, lir_word_at(mark, at), unit);
    lir_store(f, IN_INSTANCE(args[0], place), lir_with(f, LIR_ADD, fiber, 1));
    set_sp(f, lir_with(f, LIR_ADD, mark, WORD));
    lir_jump(f, installed);

    lir_begin(f, slow);
    LirInstr *instance = lir_with(f, LIR_ADD, args[0], -1);
    switch_by_c(e, control_enter, LIST(get_sp(f), instance));
    set_sp(f, lir_with(f, LIR_ADD, get_sp(f), WORD));
    lir_jump(f, installed);

    lir_begin(f, installed);
    LirCall body = call_of_function(e->backend, stub->body);
    body.map = MAP_OF_MARK;
    LirInstr *result = lir_call(f, LIR_CALL, body, args, stub->arg_count);
    lir_call(f, LIR_TAIL_CALL, call_of_stub(e->backend, (Stub){.kind = STUB_LEAVE}), LIST(result));
}

// Returning has popped the return address, which is the first word of a mark or of a link.
static LirInstr *unpop(LirFunction *f) {
    LirInstr *sp = lir_with(f, LIR_ADD, get_sp(f), -WORD);
    set_sp(f, sp);
    return sp;
}

static void write_leave(const Expander *e) {
    LirInstr *result = lir_incoming(e->f, 0);
    pop_mark(e, unpop(e->f));
    lir_emit(e->f, LIR_RETURN, TYPE_NONE, LIST(result));
}

static void write_thaw(const Expander *e) {
    LirInstr **results = incoming(e->f, MOST_RESULTS);
    switch_by_c(e, segment_thaw, LIST(unpop(e->f)));
    lir_emit(e->f, LIR_RETURN, TYPE_NONE, results, MOST_RESULTS);
}

// As `control_abort`. Types ensure that the instance has a mark, so the walk never reaches `halt`.
static void write_abort(const Expander *e, uint32_t arg_count) {
    LirFunction *f = e->f;
    LirBlock *turn = lir_block(f, 0);
    LirInstr **args = incoming(f, arg_count);
    args[arg_count] = lir_incoming(f, REGISTER_ARGUMENTS);
    lir_jump(f, turn);
    lir_begin(f, turn);
    LirInstr *mark = walk_frames(e, get_sp(f), release_slot, free_slot);
    LirInstr *instance = lir_with(f, LIR_ADD, lir_load(f, MEMBER(mark, Mark, instance)), 1);
    pop_mark(e, mark);
    lir_branch(f, IS_NOT_EQUAL, instance, args[0], turn);
    run_routine(f, args, arg_count);
}

// As `control_unlink`, when the resumption is the innermost shared fiber and has one shared mark,
// or is a single fiber that has none.
static void write_unlink(const Expander *e) {
    LirFunction *f = e->f;
    LirBlock *other = lir_block(f, 0), *slow = lir_cold_block(f), *done = lir_block(f, 0);
    LirInstr *fiber = lir_incoming(f, 0);
    lir_branch(f, IS_NOT_EQUAL, fiber, lir_load(f, IN_MACHINE(f, linked_shared)), other);
    LirInstr *mark =
        outermost_mark(f, fiber, lir_load(f, MEMBER(fiber, Fiber, last_shared_mark)), slow);
    lir_store(f, IN_MACHINE(f, linked_shared), lir_load(f, MEMBER(fiber, Fiber, next_shared)));
    lir_store(f, MEMBER(fiber, Fiber, next_shared), lir_word(f, 0));
    lir_store(f, MEMBER(fiber, Fiber, unlinked_shared), fiber);
    lir_add_to(f, IN_MACHINE(f, epoch), EPOCH_STEP);
    unlink_mark(f, mark);
    lir_jump(f, done);

    lir_begin(f, other);
    lir_branch(f, IS_NOT_EQUAL, fiber, lir_load(f, IN_MACHINE(f, fiber)), slow);
    lir_jump(f, done);
    lir_begin(f, slow);
    call_c(e, control_unlink, LIST(fiber));
    lir_jump(f, done);
    lir_begin(f, done);
    lir_emit(f, LIR_RETURN, TYPE_NONE, NULL, 0);
}

static void share_mark(LirFunction *f, LirInstr *fiber, LirInstr *mark, LirInstr *depth) {
    LirBlock *shared = lir_block(f, 0);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, MEMBER(fiber, Fiber, last_shared_mark)), 0, shared);
    unlink_mark(f, mark);
    lir_store(f, MEMBER(fiber, Fiber, last_shared_mark), depth);
    lir_store(f, MEMBER(fiber, Fiber, unlinked_shared), fiber);
    lir_store(f, MEMBER(fiber, Fiber, next_shared), lir_word(f, 0));
    lir_jump(f, shared);
    lir_begin(f, shared);
}

static void copy_frames(LirFunction *f, LirInstr *to, LirInstr *from, LirInstr *bytes) {
    LirBlock *turn = lir_block(f, 1);
    lir_jump_with(f, turn, LIST(bytes));
    LirInstr *left = lir_with(f, LIR_ADD, lir_begin(f, turn), -WORD);
    LirInstr *word = lir_load(f, lir_indexed(lir_word_at(from, 0), left, 1));
    lir_store(f, lir_indexed(lir_word_at(to, 0), left, 1), word);
    lir_branch_with(f, IS_NOT_EQUAL, left, lir_word(f, 0), turn, LIST(left));
}

// As `copy_resumption`, for one small fiber with one mark.
static LirInstr *copy_fiber(const Expander *e, LirInstr *fiber, LirInstr *mark, LirInstr *depth,
                            LirBlock *slow) {
    LirFunction *f = e->f;
    LirInstr *sp = lir_load(f, MEMBER(fiber, Fiber, sp));
    LirInstr *used = lir_binary(f, LIR_SUB, lir_load(f, MEMBER(fiber, Fiber, base)), sp);
    lir_branch_on(f, IS_ABOVE, used, LARGEST_SMALL_COPY, slow);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, MEMBER(fiber, Fiber, has_links)), 0, slow);
    lir_branch_on(f, IS_LESS, lir_load(f, count_of(fiber)), 1, slow);
    LirInstr *copy = take_pooled(f, stack_bytes(f, fiber), slow);
    lir_add_to(f, count_of(fiber), -1);
    count_statistic(e, IN_MACHINE(f, runtime.continuation_copies));
    share_mark(f, fiber, mark, depth);

    LirInstr *copy_sp = lir_binary(f, LIR_SUB, lir_load(f, MEMBER(copy, Fiber, base)), used);
    lir_store(f, MEMBER(copy, Fiber, sp), copy_sp);
    lir_store(f, MEMBER(copy, Fiber, innermost), copy);
    lir_store(f, MEMBER(copy, Fiber, last_mark), depth);
    lir_store(f, MEMBER(copy, Fiber, last_shared_mark), depth);
    copy_frames(f, copy_sp, sp, used);
    mark = walk_frames(e, copy_sp, retain_slot, copy_slot);
    LirInstr *instance = lir_load(f, MEMBER(mark, Mark, instance));
    retain(e, instance, IS_OBJECT);
    Count each = begin_count(f, state_count_of(f, instance));
    retain(e, lir_load(f, saved_state(mark, each.index)), MAY_BE_OBJECT);
    end_count(f, each);
    return copy;
}

static void link_small(const Expander *e, LirInstr *value, LirInstr *fiber, LirBlock *slow) {
    LirFunction *f = e->f;
    LirBlock *unique = lir_block(f, 1);
    lir_branch(f, IS_NOT_EQUAL, fiber, lir_load(f, MEMBER(fiber, Fiber, innermost)), slow);
    LirInstr *depth = lir_load(f, MEMBER(fiber, Fiber, last_mark));
    LirInstr *mark = outermost_mark(f, fiber, depth, slow);
    lir_branch_with(f, IS_EQUAL, lir_load(f, count_of(fiber)), lir_word(f, 1), unique, LIST(fiber));
    lir_jump_with(f, unique, LIST(copy_fiber(e, fiber, mark, depth, slow)));

    LirInstr *own = lir_begin(f, unique);
    lir_store(f, MEMBER(own, Fiber, unlinked_shared), lir_word(f, 0));
    lir_store(f, MEMBER(own, Fiber, next_shared), lir_load(f, IN_MACHINE(f, linked_shared)));
    lir_store(f, IN_MACHINE(f, linked_shared), own);
    link_mark(f, mark_at_depth(f, own, depth), own);
    continue_resumption(e, value, own);
}

// As `control_link`, and the rest of `control_resume`. A profile must hear of each copy from C.
static void write_link(const Expander *e) {
    LirFunction *f = e->f;
    LirBlock *slow = lir_cold_block(f);
    LirInstr **args = incoming(f, 2);
    if (e->m->runtime.options.profile)
        lir_jump(f, slow);
    else
        link_small(e, args[0], args[1], slow);
    lir_begin(f, slow);
    continue_resumption(e, args[0], call_c_at(e, NO_SITE, control_link, LIST(args[1])));
}

// The Routine's address is tagged if it came from a closure.
static void write_first_call(const Expander *e) {
    LirFunction *f = e->f;
    LirInstr **args = incoming(f, REGISTER_ARGUMENTS + 1);
    args[REGISTER_ARGUMENTS] = lir_with(f, LIR_AND, args[REGISTER_ARGUMENTS], -2);
    call_c(e, e->backend->translate, LIST(args[REGISTER_ARGUMENTS]));
    run_routine(f, args, REGISTER_ARGUMENTS);
}

LirFunction *write_stub(Backend *backend, Arena *arena, const Stub *stub) {
    LirFunction *f =
        lir_function(arena, is_helper(stub->kind) ? FUNCTION_HELPER : FUNCTION_ROUTINE);
    Expander e = {backend, backend->m, .f = f};
    switch (stub->kind) {
    case STUB_FIRST_CALL: write_first_call(&e); break;
    case STUB_THAW: write_thaw(&e); break;
    case STUB_RELEASE: write_release(&e); break;
    case STUB_UNLINK: write_unlink(&e); break;
    case STUB_LINK: write_link(&e); break;
    case STUB_LEAVE: write_leave(&e); break;
    case STUB_ABORT: write_abort(&e, stub->arg_count); break;
    case STUB_ENTER: write_enter(&e, stub); break;
    }
    lir_analyse(f);
    return f;
}
