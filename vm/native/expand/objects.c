// objects.c: allocation, counting and floats, as gc/ does them in C.
#include "vm/native/expand/expander.h"
#include "vm/primitives/primitives.h"

static LirInstr *allocate_slowly(const Expander *e, int64_t size) {
    return call_c_at(e, SITE_OF_ALLOCATION, heap_alloc_slowly,
                     LIST(lir_word(e->f, bytes_for(size))));
}

static LirInstr *allocate(const Expander *e, int64_t size) {
    LirFunction *f = e->f;
    count_statistic(e, IN_MACHINE(f, runtime.heap.allocations));
    if (size > LARGEST_SMALL_SIZE) return allocate_slowly(e, size);
    LirBlock *refill = lir_cold_block(f), *done = lir_block(f, 1);
    LirInstr *cell = lir_load(f, free_list(f, size));
    lir_branch_on(f, IS_EQUAL, cell, 0, refill);
    lir_store(f, free_list(f, size), lir_load(f, lir_word_at(cell, 0)));
    lir_jump_with(f, done, LIST(cell));
    lir_begin(f, refill);
    lir_jump_with(f, done, LIST(allocate_slowly(e, size)));
    return lir_begin(f, done);
}

static void free_cell(const Expander *e, LirInstr *cell, int64_t size) {
    if (size > LARGEST_SMALL_SIZE)
        call_c(e, heap_free_large, LIST(cell, lir_word(e->f, bytes_for(size))));
    else
        push_free_cell(e->f, free_list(e->f, size), cell);
}

// Returns the block to go on with, and leaves current the one for an object.
static LirBlock *skip_immediate(LirFunction *f, LirInstr *value, Shape shape) {
    LirBlock *done = lir_block(f, 0);
    if (shape != IS_OBJECT) lir_branch_on(f, HAS_ANY_OF, value, VALUE_TAG_BITS, done);
    f->block->is_cold |= shape == SELDOM_OBJECT;
    return done;
}

static Shape shape_of(const Expander *e, const LirInstr *counting) {
    if (counting->number) return IS_OBJECT;
    return e->is_number[counting->args[0]->id] ? SELDOM_OBJECT : MAY_BE_OBJECT;
}

static Shape shape_of_field(const Expander *e, const LirInstr *object, uint32_t index) {
    return index < 64 && e->number_fields[object->id] >> index & 1 ? SELDOM_OBJECT : MAY_BE_OBJECT;
}

void retain(const Expander *e, LirInstr *value, Shape shape) {
    LirFunction *f = e->f;
    LirBlock *done = skip_immediate(f, value, shape), *stick = lir_cold_block(f);
    lir_access(f, LIR_INCREMENT, TYPE_NONE, NULL, count_of(value));
    lir_add_edge(f, f->block, stick, NULL, 0);
    lir_add_edge(f, f->block, done, NULL, 0);
    lir_begin(f, stick);
    lir_store(f, count_of(value), lir_word(f, COUNT_STUCK));
    lir_jump(f, done);
    lir_begin(f, done);
}

void release(const Expander *e, LirInstr *value, Shape shape) {
    LirFunction *f = e->f;
    LirBlock *done = skip_immediate(f, value, shape), *last_or_stuck = lir_cold_block(f);
    lir_branch_on(f, IS_NOT_GREATER, lir_load(f, count_of(value)), 1, last_or_stuck);
    lir_add_to(f, count_of(value), -1);
    lir_jump(f, done);
    lir_begin(f, last_or_stuck);
    lir_call(f, LIR_CALL, call_of_stub(e->backend, (Stub){.kind = STUB_RELEASE}), LIST(value));
    lir_jump(f, done);
    lir_begin(f, done);
}

// The copy's count of zero tells it from a cell that is being reused.
static LirInstr *copy_cell(const Expander *e, LirInstr *object, int64_t size) {
    LirFunction *f = e->f;
    LirInstr *copy = allocate(e, size);
    lir_store(f, lir_word_at(copy, 0), header_word(f, 0, 0, (uint32_t)size));
    for (int64_t i = 0; i < size; i++)
        lir_store(f, field_of(copy, i), lir_load(f, field_of(object, i)));
    return copy;
}

static void unpack_shared(const Expander *e, const LirInstr *instr) {
    LirFunction *f = e->f;
    LirInstr *object = instr->args[0];
    LirBlock *stuck = lir_block(f, 0);
    lir_branch_on(f, IS_LESS, lir_load(f, count_of(object)), 1, stuck);
    lir_add_to(f, count_of(object), -1);
    lir_jump(f, stuck);
    lir_begin(f, stuck);
    ARRAY_EACH (fate, instr->fates, instr->number)
        if (fate == FIELD_TAKEN || fate == FIELD_TAKEN_PTR)
            retain(e, lir_load(f, field_of(object, fate_index)),
                   fate == FIELD_TAKEN_PTR ? IS_OBJECT : shape_of_field(e, object, fate_index));
}

// A unique object hands its references over, so only the fields that are dropped are counted.
static LirInstr *unpack(const Expander *e, const LirInstr *instr) {
    LirFunction *f = e->f;
    LirInstr *object = instr->args[0];
    uint32_t keeps_cell = instr->op == LIR_RECLAIM;
    LirBlock *shared = lir_cold_block(f), *done = lir_block(f, keeps_cell);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, count_of(object)), 1, shared);
    ARRAY_EACH (fate, instr->fates, instr->number)
        if (fate == FIELD_DROPPED)
            release(e, lir_load(f, field_of(object, fate_index)),
                    shape_of_field(e, object, fate_index));
    if (!keeps_cell) free_cell(e, object, instr->number);
    lir_jump_with(f, done, &object, keeps_cell);
    lir_begin(f, shared);
    unpack_shared(e, instr);
    if (keeps_cell) object = copy_cell(e, object, instr->number);
    lir_jump_with(f, done, &object, keeps_cell);
    return lir_begin(f, done);
}

static LirInstr *unshare(const Expander *e, LirInstr *array, int32_t site) {
    LirFunction *f = e->f;
    LirBlock *shared = lir_cold_block(f), *done = lir_block(f, 1);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, count_of(array)), 1, shared);
    lir_jump_with(f, done, LIST(array));
    lir_begin(f, shared);
    lir_jump_with(f, done, LIST(call_c_at(e, site, array_unshare, LIST(array))));
    return lir_begin(f, done);
}

// Out of range the bytecode gives the array itself, only to be counted, measured and peeked into. A
// static empty one serves as well, and is no alias of an array that is taken to be unique.
static LirInstr *peek(const Expander *e, LirInstr *array, LirInstr *index, LirInstr *bound) {
    LirFunction *f = e->f;
    Array *empty = arena_new(&e->m->arena, Array);
    *empty = (Array){COUNT_STUCK, .tag = TAG_ARRAY};
    LirBlock *outside = lir_cold_block(f), *done = lir_block(f, 1);
    lir_branch(f, IS_NOT_BELOW, index, bound, outside);
    lir_jump_with(f, done, LIST(lir_load(f, item_of(array, index))));
    lir_begin(f, outside);
    lir_jump_with(f, done, LIST(lir_pointer(f, empty)));
    return lir_begin(f, done);
}

// Boxes the float whose packing gave a word with the wrong tag.
static Value box_unpackable(Heap *heap, Value packed) {
    return float_new(heap, as_double(unpack_float(packed)));
}

// As `pack_float`.
static LirInstr *pack(const Expander *e, LirInstr *real) {
    LirFunction *f = e->f;
    LirBlock *rare = lir_cold_block(f), *done = lir_block(f, 1);
    LirInstr *biased = lir_with(f, LIR_ADD, lir_as(f, TYPE_WORD, real), (int64_t)FLOAT_BIAS);
    LirInstr *packed = lir_with(f, LIR_ROTATE, biased, FLOAT_ROTATION);
    LirInstr *untagged = lir_with(f, LIR_ADD, packed, -PACKED_FLOAT_TAG);
    lir_branch_on(f, HAS_ANY_OF, untagged, VALUE_TAG_BITS, rare);
    lir_jump_with(f, done, LIST(packed));
    lir_begin(f, rare);
    lir_jump_with(f, done, LIST(call_c_at(e, SITE_OF_ALLOCATION, box_unpackable, LIST(packed))));
    return lir_begin(f, done);
}

// As `unbox_float`.
static LirInstr *unbox(LirFunction *f, LirInstr *value) {
    LirBlock *boxed = lir_cold_block(f), *done = lir_block(f, 1);
    lir_branch_on(f, HAS_NONE_OF, value, VALUE_TAG_BITS, boxed);
    LirInstr *biased = lir_with(f, LIR_ROTATE, value, 64 - FLOAT_ROTATION);
    lir_jump_with(f, done, LIST(lir_with(f, LIR_ADD, biased, -(int64_t)FLOAT_BIAS)));
    lir_begin(f, boxed);
    lir_jump_with(f, done, LIST(lir_load(f, field_of(value, 0))));
    return lir_as(f, TYPE_FLOAT, lir_begin(f, done));
}

LirInstr *expand_object(const Expander *e, const LirInstr *instr) {
    LirInstr **args = instr->args;
    switch (instr->op) {
    case LIR_RETAIN: retain(e, args[0], shape_of(e, instr)); return NULL;
    case LIR_RELEASE: release(e, args[0], shape_of(e, instr)); return NULL;
    case LIR_FREE: free_cell(e, args[0], instr->number); return NULL;
    case LIR_ALLOCATE: return allocate(e, instr->number);
    case LIR_UNPACK:
    case LIR_RECLAIM: return unpack(e, instr);
    case LIR_UNSHARE: return unshare(e, args[0], instr->site);
    case LIR_PEEK: return peek(e, args[0], args[1], args[2]);
    case LIR_PACK_FLOAT: return pack(e, args[0]);
    case LIR_UNBOX: return unbox(e->f, args[0]);
    default: internal_error("cannot expand '%s'", lir_op_info[instr->op].name);
    }
}
