#include "gc/heap.h"

#include <stdlib.h>

#include "support/allocator.h"
#include "support/pages.h"

enum {
    SLAB_BYTES = 16 << 10,
    FIRST_REGION = 1 << 20,
    LATER_REGION = 32 << 20,
    FIRST_TRIM = 1 << 20
};

// mimalloc recycles a block faster than the system maps one, but faults it in page by page.
enum { SMALLEST_MAPPED = 4 * HUGE_PAGE };

// The start of an aligned run of memory that is cut into cells of one size.
typedef struct Slab {
    struct Slab *next; // while it is empty
    uint32_t cell_count;
    uint32_t free_count; // meaningful only while trimming
} Slab;

// Slabs come many at a time, and are touched only when first used. A small program stays within
// the first region, and so never pays for a huge page.
typedef struct Region {
    struct Region *next;
    char *slabs;
    size_t used, size; // in bytes
} Region;

void heap_init(Heap *heap, size_t limit, void (*exhausted)(Heap *)) {
    *heap = (Heap){.limit = limit, .exhausted = exhausted, .next_trim = FIRST_TRIM};
}

void heap_destroy(Heap *heap) {
    for (Region *region = heap->regions, *next; region; region = next) {
        next = region->next;
        if (next)
            pages_unmap(region->slabs, region->size);
        else
            system_free(region->slabs);
        free(region);
    }
    free(heap->dead);
}

size_t heap_live_blocks(const Heap *heap) {
    size_t live = heap->cell_count + heap->large_count;
    for (size_t words = 0; words < COUNT_OF(heap->free); words++)
        for (const FreeCell *cell = heap->free[words]; cell; cell = cell->next) live--;
    return live;
}

static Slab *slab_of(FreeCell *cell) {
    return (Slab *)((char *)cell - (uintptr_t)cell % SLAB_BYTES);
}

static void retire_slab(Heap *heap, Slab *slab) {
    heap->cell_count -= slab->cell_count;
    heap->footprint -= SLAB_BYTES;
    slab->next = heap->empty_slabs;
    heap->empty_slabs = slab;
}

// Takes the cells of wholly free slabs off a free list.
static void trim_list(Heap *heap, FreeCell **list) {
    for (FreeCell *cell = *list; cell; cell = cell->next) slab_of(cell)->free_count = 0;
    for (FreeCell *cell = *list; cell; cell = cell->next) slab_of(cell)->free_count++;
    while (*list) {
        Slab *slab = slab_of(*list);
        if (slab->free_count < slab->cell_count) {
            list = &(*list)->next;
            continue;
        }
        if (slab->free_count++ == slab->cell_count) retire_slab(heap, slab);
        *list = (*list)->next;
    }
}

static bool fits(const Heap *heap, size_t bytes, size_t bound) {
    return heap->footprint <= bound && bytes <= bound - heap->footprint;
}

// Trims come at geometric intervals, so their cost is a constant share of allocation's.
static void make_room(Heap *heap, size_t bytes) {
    if (!fits(heap, bytes, MIN(heap->next_trim, heap->limit))) {
        for (size_t words = 0; words < COUNT_OF(heap->free); words++)
            trim_list(heap, &heap->free[words]);
        if (!fits(heap, bytes, heap->limit)) heap->exhausted(heap);
        heap->next_trim = MAX((heap->footprint + bytes) / 4 * 5, FIRST_TRIM);
    }
    heap->footprint += bytes;
    heap->peak = MAX(heap->peak, heap->footprint);
}

static void *granted(Heap *heap, void *memory) {
    heap->is_refused = !memory;
    if (!memory) heap->exhausted(heap);
    return checked_memory(memory);
}

static void add_region(Heap *heap) {
    size_t size = heap->regions ? LATER_REGION : FIRST_REGION;
    char *slabs =
        granted(heap, heap->regions ? pages_map(size) : system_alloc_aligned(SLAB_BYTES, size));
    Region *region = checked_memory(malloc(sizeof *region));
    *region = (Region){.next = heap->regions, .slabs = slabs, .size = size};
    heap->regions = region;
}

static Slab *take_slab(Heap *heap) {
    make_room(heap, SLAB_BYTES);
    Slab *slab = heap->empty_slabs;
    if (slab) {
        heap->empty_slabs = slab->next;
        return slab;
    }
    if (!heap->regions || heap->regions->used == heap->regions->size) add_region(heap);
    slab = (Slab *)(heap->regions->slabs + heap->regions->used);
    heap->regions->used += SLAB_BYTES;
    return slab;
}

// Returns the first cell of a new slab, and lists the others in order of address.
static void *refill(Heap *heap, size_t bytes) {
    Slab *slab = take_slab(heap);
    slab->cell_count = (uint32_t)((SLAB_BYTES - sizeof *slab) / bytes);
    heap->cell_count += slab->cell_count;
    char *cells = (char *)(slab + 1);
    for (size_t i = slab->cell_count - 1; i > 0; i--) heap_free(heap, cells + i * bytes, bytes);
    return cells;
}

void *heap_alloc_slowly(Heap *heap, size_t bytes) {
    if (bytes <= HEAP_LARGEST_CELL) return refill(heap, bytes);
    make_room(heap, bytes);
    void *block = granted(heap, bytes >= SMALLEST_MAPPED ? pages_map(bytes) : system_alloc(bytes));
    heap->large_count++;
    return block;
}

void heap_free_large(Heap *heap, void *block, size_t bytes) {
    heap->footprint -= bytes;
    heap->large_count--;
    if (bytes >= SMALLEST_MAPPED)
        pages_unmap(block, bytes);
    else
        system_free(block);
}

void *heap_grow_downwards(Heap *heap, void *block, size_t bytes, size_t used, size_t new_bytes) {
    if (bytes < SMALLEST_MAPPED) {
        char *larger = heap_alloc(heap, new_bytes);
        memcpy(larger + new_bytes - used, (char *)block + bytes - used, used);
        heap_free(heap, block, bytes);
        return larger;
    }
    make_room(heap, new_bytes - bytes);
    void *larger = granted(heap, pages_map(new_bytes));
    pages_move_to_end(block, bytes, larger, new_bytes);
    return larger;
}
