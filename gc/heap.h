// heap.h: memory for objects and fibers, within a limit.
//
// A small request is served from the free list of its size, which the engines also use inline.
// Lists are refilled from slabs. Before the heap grows much, slabs that are wholly free are taken
// back from the lists, so memory freed at one size serves another. Freed memory stays resident for
// the next request, until that would take the process past the limit. With HVM_PLAIN_MALLOC there
// are no lists, and the sanitizers see every object.
#pragma once

#include "gc/value.h"
#include "support/pages.h"

#ifdef HVM_PLAIN_MALLOC
enum { HEAP_LARGEST_CELL = 0 };
#else
enum { HEAP_LARGEST_CELL = 256 };
#endif

// Blocks of this size or more are mapped. mimalloc recycles a block faster than the system maps
// one, but faults it in page by page.
enum { HEAP_SMALLEST_MAPPED = 4 * HUGE_PAGE };

typedef struct Heap Heap;

typedef struct FreeCell {
    struct FreeCell *next;
} FreeCell;

struct Heap {
    FreeCell *free[HEAP_LARGEST_CELL / sizeof(Value) + 1]; // by size in words

    // The owner's hooks. `exhausted` must not return. `shed` may be NULL; it is asked to give up
    // what it can spare before the heap grows much, and may allocate to that end.
    void (*exhausted)(Heap *heap);
    void (*shed)(Heap *heap);
    void (*free_external)(Heap *heap, Object *object);
    bool is_refused; // it is exhausted by the system, short of its limit
    bool is_shedding;

    struct Slab *empty_slabs;      // that are resident
    struct Slab **discarded_slabs; // that are not, and so cannot hold a link
    size_t discarded_count, discarded_capacity;
    size_t idle_slab_bytes, idle_block_bytes; // freed, but probably still resident
    struct Region *regions;
    size_t limit, footprint, peak, next_trim; // in bytes
    size_t cell_count, large_count;           // cells in slabs, free or not; other live blocks

    // Objects whose count has reached zero and whose fields are yet to be released.
    Object **dead, **dead_top, **dead_end;
    bool is_releasing;

    uint64_t allocations; // by `object_new` and its kin; the engines add theirs if asked to
};

void heap_init(Heap *heap, size_t limit, void (*exhausted)(Heap *));

// Frees the slabs. Large blocks that are still alive are left to the end of the process.
void heap_destroy(Heap *heap);

// The number of blocks allocated and not freed. Takes time linear in the free lists.
size_t heap_live_blocks(const Heap *heap);

// Sizes are multiples of 8, and a block is freed with the size that it was allocated with.
void *heap_alloc_slowly(Heap *heap, size_t bytes) __attribute__((returns_nonnull));
void heap_free_large(Heap *heap, void *block, size_t bytes);

// Replaces a block with one of another size that ends with the same `used` bytes. Sizes from
// HEAP_SMALLEST_MAPPED up are powers of two, and a block that shrinks to one keeps its end's
// address.
void *heap_resize_downwards(Heap *heap, void *block, size_t bytes, size_t used, size_t new_bytes);

ALWAYS_INLINE bool heap_has_cell(const Heap *heap, size_t bytes) {
    return bytes <= HEAP_LARGEST_CELL && heap->free[bytes / sizeof(Value)];
}

ALWAYS_INLINE void *heap_alloc(Heap *heap, size_t bytes) {
    if (UNLIKELY(!heap_has_cell(heap, bytes))) return heap_alloc_slowly(heap, bytes);
    FreeCell *cell = heap->free[bytes / sizeof(Value)];
    heap->free[bytes / sizeof(Value)] = cell->next;
    return cell;
}

ALWAYS_INLINE void heap_free(Heap *heap, void *block, size_t bytes) {
    if (UNLIKELY(bytes > HEAP_LARGEST_CELL)) {
        heap_free_large(heap, block, bytes);
        return;
    }
    FreeCell *cell = block;
    cell->next = heap->free[bytes / sizeof(Value)];
    heap->free[bytes / sizeof(Value)] = cell;
}
