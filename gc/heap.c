#include "gc/heap.h"

#include <stdlib.h>

#include "support/allocator.h"

enum {
    SLAB_BYTES = 16 << 10,
    FIRST_REGION = 1 << 20,
    LATER_REGION = 32 << 20,
    FIRST_TRIM = 1 << 20
};

// Less idle memory than this part of the limit is not worth the system calls to return it.
enum { IDLE_SHARE = 16 };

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
    free(heap->discarded_slabs);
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
    heap->idle_slab_bytes += SLAB_BYTES;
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

static void trim(Heap *heap, size_t wanted) {
    heap->is_shedding = true;
    if (heap->shed) heap->shed(heap);
    heap->is_shedding = false;
    for (size_t words = 0; words < COUNT_OF(heap->free); words++)
        trim_list(heap, &heap->free[words]);
    if (!fits(heap, wanted, heap->limit)) heap->exhausted(heap);
    heap->next_trim = MAX((heap->footprint + wanted) / 4 * 5, FIRST_TRIM);
}

static void discard_slab(Heap *heap, Slab *slab) {
    if (heap->discarded_count == heap->discarded_capacity) {
        heap->discarded_capacity = MAX(heap->discarded_capacity * 2, 64);
        heap->discarded_slabs = checked_memory(
            realloc(heap->discarded_slabs, heap->discarded_capacity * sizeof(Slab *)));
    }
    heap->discarded_slabs[heap->discarded_count++] = slab;
    pages_discard(slab, SLAB_BYTES);
}

// Slabs cannot serve large blocks, nor these slabs, so either could fill the limit a second time.
static void return_idle_memory(Heap *heap) {
    for (Slab *slab = heap->empty_slabs, *next; slab; slab = next) {
        next = slab->next;
        discard_slab(heap, slab);
    }
    heap->empty_slabs = NULL;
    system_trim();
    heap->idle_slab_bytes = heap->idle_block_bytes = 0;
}

// Trims come at geometric intervals, so their cost is a constant share of allocation's.
// `idle` counts the freed memory that can serve this request, or is NULL if none can.
static void make_room(Heap *heap, size_t bytes, size_t *idle) {
    if (!heap->is_shedding && !fits(heap, bytes, MIN(heap->next_trim, heap->limit)))
        trim(heap, bytes);
    heap->footprint += bytes;
    heap->peak = MAX(heap->peak, heap->footprint);
    if (idle) *idle -= MIN(*idle, bytes);
    size_t all_idle = heap->idle_slab_bytes + heap->idle_block_bytes;
    if (all_idle > heap->limit / IDLE_SHARE && !fits(heap, all_idle, heap->limit))
        return_idle_memory(heap);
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
    make_room(heap, SLAB_BYTES, &heap->idle_slab_bytes);
    Slab *slab = heap->empty_slabs;
    if (slab) {
        heap->empty_slabs = slab->next;
        return slab;
    }
    if (heap->discarded_count) return heap->discarded_slabs[--heap->discarded_count];
    if (!heap->regions || heap->regions->used == heap->regions->size) add_region(heap);
    slab = (Slab *)(heap->regions->slabs + heap->regions->used);
    heap->regions->used += SLAB_BYTES;
    return slab;
}

// Lists the cells of a new slab in order of address, and returns the first. That order starts a
// little way in, further for each size: a program's first objects are often its busiest, and would
// otherwise share one cache set with each other and with the header of every large block.
static void *refill(Heap *heap, size_t bytes) {
    Slab *slab = take_slab(heap);
    size_t count = (SLAB_BYTES - sizeof *slab) / bytes, first = (1024 + 24 * bytes) / bytes;
    slab->cell_count = (uint32_t)count;
    heap->cell_count += count;
    char *cells = (char *)(slab + 1);
    for (size_t i = first; i-- > 0;) heap_free(heap, cells + i * bytes, bytes);
    for (size_t i = count - 1; i > first; i--) heap_free(heap, cells + i * bytes, bytes);
    return cells + first * bytes;
}

static bool is_mapped(size_t bytes) { return bytes >= HEAP_SMALLEST_MAPPED; }

// What a large block takes from the system.
static size_t cost_of(size_t bytes) { return is_mapped(bytes) ? bytes : system_block_size(bytes); }

void *heap_alloc_slowly(Heap *heap, size_t bytes) {
    if (bytes <= HEAP_LARGEST_CELL) return refill(heap, bytes);
    make_room(heap, cost_of(bytes), is_mapped(bytes) ? NULL : &heap->idle_block_bytes);
    void *block = granted(heap, is_mapped(bytes) ? pages_map(bytes) : system_alloc(bytes));
    heap->large_count++;
    return block;
}

void heap_free_large(Heap *heap, void *block, size_t bytes) {
    size_t cost = cost_of(bytes);
    heap->footprint -= cost;
    heap->large_count--;
    if (is_mapped(bytes)) {
        pages_unmap(block, bytes);
    } else {
        system_free(block);
        heap->idle_block_bytes += cost;
    }
}

void *heap_resize_downwards(Heap *heap, void *block, size_t bytes, size_t used, size_t new_bytes) {
    if (!is_mapped(bytes) || !is_mapped(new_bytes)) {
        char *other = heap_alloc(heap, new_bytes);
        memcpy(other + new_bytes - used, (char *)block + bytes - used, used);
        heap_free(heap, block, bytes);
        return other;
    }
    if (new_bytes < bytes) {
        pages_unmap(block, bytes - new_bytes);
        heap->footprint -= bytes - new_bytes;
        return (char *)block + (bytes - new_bytes);
    }
    make_room(heap, new_bytes - bytes, NULL);
    void *larger = granted(heap, pages_map(new_bytes));
    pages_move_to_end(block, bytes, larger, new_bytes);
    return larger;
}
