#include <criterion/criterion.h>
#include <setjmp.h>
#include <stdlib.h>

#include "gc/object.h"

enum { MIB = 1 << 20, CELL_BYTES = 24, DEEP = 1000000 };

typedef struct {
    Heap heap;
    jmp_buf on_exhausted;
    bool expects_exhaustion;
} TestHeap;

static void exhausted(Heap *heap) {
    TestHeap *t = (TestHeap *)heap;
    cr_assert(t->expects_exhaustion, "the heap ran out at %zu bytes", heap->footprint);
    longjmp(t->on_exhausted, 1);
}

// Criterion runs each test in a process of its own, so the heap is not destroyed.
static Heap *heap_of(size_t limit) {
    TestHeap *t = checked_memory(calloc(1, sizeof *t));
    heap_init(&t->heap, limit, exhausted);
    return &t->heap;
}

static bool exhausts(Heap *heap, void (*action)(Heap *)) {
    TestHeap *t = (TestHeap *)heap;
    t->expects_exhaustion = true;
    if (setjmp(t->on_exhausted)) return true;
    action(heap);
    return false;
}

static Value pair_of(Heap *heap, Value first, Value second) {
    Object *pair = object_new(heap, 0, 2);
    pair->fields[0] = first;
    pair->fields[1] = second;
    return from_object(pair);
}

// Objects of `size` fields, linked through the last, that take about `bytes` together.
static Value chain_of(Heap *heap, uint32_t size, size_t bytes) {
    Value chain = VALUE_UNIT;
    for (size_t i = 0; i < bytes / object_bytes(size); i++) {
        Object *link = object_new(heap, 0, size);
        for (uint32_t field = 0; field < size; field++)
            link->fields[field] = field + 1 < size ? VALUE_UNIT : chain;
        chain = from_object(link);
    }
    return chain;
}

Test(heap, serves_a_freed_cell_again_at_its_own_size, .disabled = HEAP_LARGEST_CELL == 0) {
    Heap *heap = heap_of(MIB);
    void *cell = heap_alloc(heap, CELL_BYTES);
    heap_free(heap, cell, CELL_BYTES);
    cr_expect_neq(heap_alloc(heap, CELL_BYTES + 8), cell);
    cr_expect_eq(heap_alloc(heap, CELL_BYTES), cell);
}

Test(heap, keeps_blocks_of_every_size_apart_and_counts_them) {
    enum { SIZES = 40, BLOCKS = SIZES * 300 };
    Heap *heap = heap_of(SIZE_MAX);
    Value *blocks[BLOCKS];
    for (size_t i = 0; i < BLOCKS; i++) {
        blocks[i] = heap_alloc(heap, (i % SIZES + 1) * sizeof(Value));
        for (size_t word = 0; word <= i % SIZES; word++) blocks[i][word] = i;
    }
    cr_expect_eq(heap_live_blocks(heap), BLOCKS);
    size_t overwritten = 0;
    for (size_t i = 0; i < BLOCKS; i++) {
        for (size_t word = 0; word <= i % SIZES; word++) overwritten += blocks[i][word] != i;
        heap_free(heap, blocks[i], (i % SIZES + 1) * sizeof(Value));
    }
    cr_expect_eq(overwritten, 0);
    cr_expect_eq(heap_live_blocks(heap), 0);
}

Test(heap, gives_memory_freed_at_one_size_to_another) {
    Heap *heap = heap_of(4 * MIB);
    for (uint32_t size = 1; size <= 40; size++) value_drop(heap, chain_of(heap, size, 3 * MIB));
    cr_expect_eq(heap_live_blocks(heap), 0);
}

Test(heap, trims_long_before_its_limit) {
    Heap *heap = heap_of(SIZE_MAX);
    for (uint32_t size = 1; size <= 20; size++) value_drop(heap, chain_of(heap, size, 2 * MIB));
    cr_expect_leq(heap->peak, 4 * MIB);
}

Test(heap, trimming_spares_a_slab_with_one_live_cell) {
    Heap *heap = heap_of(4 * MIB);
    Value survivor = pair_of(heap, from_int(1), from_int(2));
    value_drop(heap, chain_of(heap, 2, 3 * MIB));
    value_drop(heap, chain_of(heap, 5, 3 * MIB));
    cr_expect_eq(as_object(survivor)->fields[0], from_int(1));
    cr_expect_eq(as_object(survivor)->fields[1], from_int(2));
    cr_expect_eq(heap_live_blocks(heap), 1);
}

static void take_many_cells(Heap *heap) { chain_of(heap, 2, 2 * MIB); }
static void take_a_large_block(Heap *heap) { heap_alloc(heap, MIB + 8); }
static void take_an_absurd_array(Heap *heap) { array_new(heap, 0, SIZE_MAX / sizeof(Value) + 1); }

Test(heap, is_exhausted_at_its_limit_and_not_much_before) {
    Heap *heap = heap_of(MIB);
    cr_expect(exhausts(heap, take_many_cells));
    cr_expect_leq(heap->peak, MIB);
    cr_expect_geq(heap_live_blocks(heap) * CELL_BYTES, MIB / 10 * 9);
}

Test(heap, refuses_a_block_above_its_limit) {
    cr_expect(exhausts(heap_of(MIB), take_a_large_block));
}

Test(heap, refuses_an_array_whose_size_would_overflow) {
    cr_expect(exhausts(heap_of(SIZE_MAX), take_an_absurd_array));
}

Test(object, lives_until_its_last_reference_goes) {
    Heap *heap = heap_of(MIB);
    Value text = string_from(heap, "text", 4);
    value_drop(heap, pair_of(heap, value_dup(text), value_dup(text)));
    cr_expect_eq(as_string(text)->count, 1);
    cr_expect_eq(heap_live_blocks(heap), 1);
    value_drop(heap, text);
    cr_expect_eq(heap_live_blocks(heap), 0);
}

Test(object, does_not_follow_the_bits_of_a_float) {
    Heap *heap = heap_of(MIB);
    value_drop(heap, pair_of(heap, float_new(heap, 2.0), VALUE_UNIT));
    cr_expect_eq(heap_live_blocks(heap), 0);
}

Test(value, packs_floats_by_their_exponent_and_loses_no_bit) {
    static const Value fractions[] = {0, 1, 2, 3, 0x8000000000123, 0xFFFFFFFFFFFFF};
    for (Value sign_and_exponent = 0; sign_and_exponent < 1 << 12; sign_and_exponent++) {
        int exponent = (int)(sign_and_exponent & 0x7FF) - 1023;
        bool is_packed = exponent < -895 || (exponent >= -127 && exponent < 129) || exponent >= 897;
        for (size_t i = 0; i < COUNT_OF(fractions); i++) {
            Value bits = sign_and_exponent << 52 | fractions[i], packed = pack_float(bits);
            cr_assert_eq(is_packed_float(packed), is_packed);
            if (is_packed) cr_assert_eq(unbox_float(packed), bits);
        }
    }
}

Test(object, array_releases_a_box_among_numbers) {
    Heap *heap = heap_of(MIB);
    Value packed = pack_float(from_double(1.5));
    for (size_t place = 0; place < 12; place++) {
        Array *array = array_new(heap, 12, 12);
        for (size_t i = 0; i < 12; i++) array->items[i] = i < 6 ? from_int(1) : packed;
        array->items[place] = float_new(heap, 1e100);
        value_drop(heap, from_object(array));
        cr_expect_eq(heap_live_blocks(heap), 0);
    }
}

Test(object, count_sticks_when_it_overflows) {
    Heap *heap = heap_of(MIB);
    Value shared = pair_of(heap, VALUE_UNIT, VALUE_UNIT);
    as_object(shared)->count = INT32_MAX;
    int32_t stuck = as_object(value_dup(shared))->count;
    cr_expect_lt(stuck, 0);
    value_drop(heap, shared);
    value_drop(heap, pair_of(heap, shared, shared));
    cr_expect_eq(as_object(shared)->count, stuck);
    cr_expect_eq(heap_live_blocks(heap), 1);
}

Test(object, stuck_count_never_wraps_round_to_zero) {
    Object object = {.count = -1};
    object_dup(&object);
    cr_expect_lt(object.count, 0);
}

static void expect_deep_release(Value (*wrap)(Heap *, Value)) {
    Heap *heap = heap_of(SIZE_MAX);
    Value value = VALUE_UNIT;
    for (int i = 0; i < DEEP; i++) value = wrap(heap, value);
    value_drop(heap, value);
    cr_expect_eq(heap_live_blocks(heap), 0);
}

static Value in_tail(Heap *heap, Value inner) { return pair_of(heap, float_new(heap, 0), inner); }
static Value in_head(Heap *heap, Value inner) { return pair_of(heap, inner, float_new(heap, 0)); }

static Value in_array(Heap *heap, Value inner) {
    Array *array = array_new(heap, 1, 2);
    array->items[0] = inner;
    return from_object(array);
}

static void free_holder(Heap *heap, Object *holder) {
    value_drop(heap, holder->fields[0]);
    cell_free(heap, holder);
}

static Value in_external(Heap *heap, Value inner) {
    heap->free_external = free_holder;
    Object *holder = object_new(heap, TAG_FIBER, 1);
    holder->fields[0] = inner;
    return from_object(holder);
}

Test(release, of_a_long_list_needs_no_stack) { expect_deep_release(in_tail); }
Test(release, of_a_left_deep_tree_needs_no_stack) { expect_deep_release(in_head); }
Test(release, of_nested_arrays_needs_no_stack) { expect_deep_release(in_array); }
Test(release, through_the_owners_hook_needs_no_stack) { expect_deep_release(in_external); }
