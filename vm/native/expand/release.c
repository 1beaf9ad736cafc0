// release.c: the stub that frees small objects and strings, as `object_release` does.
//
// An object goes on its free list at once: that overwrites only its header, and nothing allocates
// before its fields have been read. Of the fields that die, the first is freed next, and the others
// wait on `Heap.dead`. The commonest sizes have straight code of their own, in which each field has
// its own branches to be predicted, and the free list has a fixed address.
#include "vm/native/expand/expander.h"

// A build for memory checkers has no free lists.
enum { LARGEST_UNROLLED_SIZE = HEAP_LARGEST_CELL > 0 ? 4 : 0 };

static void defer(const Expander *e, LirInstr *object) {
    LirFunction *f = e->f;
    LirBlock *full = lir_cold_block(f), *done = lir_block(f, 0);
    LirInstr *top = lir_load(f, IN_MACHINE(f, runtime.heap.dead_top));
    lir_branch(f, IS_EQUAL, top, lir_load(f, IN_MACHINE(f, runtime.heap.dead_end)), full);
    lir_store(f, lir_word_at(top, 0), object);
    lir_store(f, IN_MACHINE(f, runtime.heap.dead_top), lir_with(f, LIR_ADD, top, sizeof(Object *)));
    lir_jump(f, done);
    lir_begin(f, full);
    call_c(e, object_defer, LIST(object));
    lir_jump(f, done);
    lir_begin(f, done);
}

// Returns the field if it dies, having deferred `dying` unless that is 0; and otherwise `dying`.
static LirInstr *release_field(const Expander *e, LirAddress address, LirInstr *dying) {
    LirFunction *f = e->f;
    LirBlock *done = lir_block(f, 1), *shared_or_stuck = lir_block(f, 0);
    LirInstr *field = lir_load(f, address);
    lir_branch_with(f, HAS_ANY_OF, field, lir_word(f, VALUE_TAG_BITS), done, LIST(dying));
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, count_of(field)), 1, shared_or_stuck);
    if (lir_is_constant(dying)) {
        lir_jump_with(f, done, LIST(field));
    } else {
        lir_branch_with(f, IS_EQUAL, dying, lir_word(f, 0), done, LIST(field));
        defer(e, dying);
        lir_jump_with(f, done,
                      LIST(lir_load(f, address))); // a helper has no register to keep it in
    }
    lir_begin(f, shared_or_stuck);
    lir_branch_with(f, IS_LESS, lir_load(f, count_of(field)), lir_word(f, 1), done, LIST(dying));
    lir_add_to(f, count_of(field), -1);
    lir_jump_with(f, done, LIST(dying));
    return lir_begin(f, done);
}

// These two return the first of the fields to die, or 0.
static LirInstr *free_unrolled(const Expander *e, LirInstr *object, int64_t size) {
    LirInstr *dying = lir_word(e->f, 0);
    push_free_cell(e->f, free_list(e->f, size), object);
    while (size-- > 0) dying = release_field(e, field_of(object, size), dying);
    return dying;
}

static LirInstr *free_in_loop(const Expander *e, LirInstr *object, LirInstr *size) {
    LirFunction *f = e->f;
    LirBlock *turn = lir_block(f, 2);
    push_free_cell(f, lir_indexed(free_list(f, 0), size, sizeof(Value)), object);
    lir_jump_with(f, turn, LIST(size, lir_word(f, 0)));
    LirInstr *left = lir_begin(f, turn);
    LirInstr *dying = release_field(e, lir_indexed(lir_word_at(object, 0), left, sizeof(Value)),
                                    turn->params.items[1]);
    left = lir_with(f, LIR_ADD, left, -1);
    lir_branch_with(f, IS_NOT_EQUAL, left, lir_word(f, 0), turn, LIST(left, dying));
    return dying;
}

static void go_on(LirFunction *f, LirInstr *dying, LirBlock *again, LirBlock *waiting) {
    lir_branch_with(f, IS_NOT_EQUAL, dying, lir_word(f, 0), again, LIST(dying));
    lir_jump(f, waiting);
}

static void free_string(LirFunction *f, LirInstr *string, LirBlock *in_c) {
    LirInstr *bytes = lir_with(f, LIR_ADD, lir_load(f, MEMBER(string, String, capacity)),
                               sizeof(String) + sizeof(Value) - 1);
    bytes = lir_with(f, LIR_AND, bytes, -(int64_t)sizeof(Value));
    lir_branch_on(f, IS_ABOVE, bytes, HEAP_LARGEST_CELL, in_c);
    push_free_cell(f, lir_indexed(IN_MACHINE(f, runtime.heap.free[0]), bytes, 1), string);
}

void write_release(const Expander *e) {
    LirFunction *f = e->f;
    LirBlock *again = lir_block(f, 1), *special = lir_block(f, 0), *waiting = lir_block(f, 0);
    LirBlock *in_c = lir_cold_block(f), *done = lir_block(f, 0);
    LirInstr *first = lir_incoming(f, 0);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, count_of(first)), 1, done);
    lir_jump_with(f, again, LIST(first));

    LirInstr *object = lir_begin(f, again), *tag = lir_load(f, MEMBER(object, Object, tag));
    lir_branch_on(f, IS_ABOVE, tag, TAG_INSTANCE, special);
    LirInstr *size = lir_load(f, MEMBER(object, Object, size));
    for (int64_t fields = 2; fields <= LARGEST_UNROLLED_SIZE; fields++) {
        LirBlock *other = lir_block(f, 0);
        lir_branch_on(f, IS_NOT_EQUAL, size, fields, other);
        go_on(f, free_unrolled(e, object, fields), again, waiting);
        lir_begin(f, other);
    }
    lir_branch_on(f, IS_GREATER, size, LARGEST_SMALL_SIZE, in_c);
    go_on(f, free_in_loop(e, object, size), again, waiting);

    lir_begin(f, special);
    lir_branch_on(f, IS_NOT_EQUAL, tag, TAG_STRING, in_c);
    free_string(f, object, in_c);
    lir_jump(f, waiting);

    lir_begin(f, waiting);
    LirInstr *top = lir_load(f, IN_MACHINE(f, runtime.heap.dead_top));
    lir_branch(f, IS_EQUAL, top, lir_load(f, IN_MACHINE(f, runtime.heap.dead)), done);
    top = lir_with(f, LIR_ADD, top, -(int64_t)sizeof(Object *));
    lir_store(f, IN_MACHINE(f, runtime.heap.dead_top), top);
    lir_jump_with(f, again, LIST(lir_load(f, lir_word_at(top, 0))));

    lir_begin(f, in_c); // which also frees those that wait
    call_c(e, object_release, LIST(object));
    lir_jump(f, done);
    lir_begin(f, done);
    lir_emit(f, LIR_RETURN, TYPE_NONE, NULL, 0);
}
