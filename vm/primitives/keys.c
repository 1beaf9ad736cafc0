// keys.c: what lets a library keep state in immutable values, and find it again.
//
// A key has a number that no other key of its ring ever has, and the ring learns when the key is
// dropped. Neither holds a value of the program's, so they can be part of no cycle.
//
// The low half of a number is an index for the library's table. A recycled number gives its index
// to a later key, whose high half is one more.
#include <stdlib.h>

#include "vm/primitives/primitives.h"

#define GENERATION (INT64_C(1) << 32)
#define LAST_GENERATION (GENERATION * ((1 << 30) - 1)) // the next would overflow an integer

typedef struct {
    int64_t *items;
    size_t count, capacity;
} Numbers;

typedef struct Ring {
    Resource resource;
    int64_t key_count;
    Numbers dropped, spare;
} Ring;

static void push(Numbers *numbers, int64_t number) {
    if (numbers->count == numbers->capacity) {
        numbers->capacity = MAX(2 * numbers->capacity, 16);
        numbers->items = checked_memory(realloc(numbers->items, numbers->capacity * sizeof number));
    }
    numbers->items[numbers->count++] = number;
}

// -1 if there is none.
static int64_t pop(Numbers *numbers) {
    return numbers->count ? numbers->items[--numbers->count] : -1;
}

static void free_ring(__attribute__((unused)) Runtime *runtime, Resource *resource) {
    const Ring *ring = (Ring *)resource;
    free(ring->dropped.items);
    free(ring->spare.items);
}

static void report_dropped(Runtime *runtime, Resource *resource) {
    const Key *key = (Key *)resource;
    Ring *ring = key->ring;
    push(&ring->dropped, key->number);
    value_drop(&runtime->heap, from_object(ring));
}

PRIMITIVE(RING_NEW) { return from_object(resource_new(runtime, sizeof(Ring), free_ring)); }

PRIMITIVE(KEY_NEW) {
    Key *key = resource_new(runtime, sizeof *key, report_dropped);
    key->ring = (Ring *)as_object(value_dup(args[0]));
    key->number = key->ring->spare.count ? pop(&key->ring->spare) : key->ring->key_count++;
    return from_object(key);
}

// -1 for a key of another ring.
PRIMITIVE(KEY_NUMBER) {
    const Key *key = (Key *)as_object(args[1]);
    return from_int(from_object(key->ring) == args[0] ? key->number : -1);
}

// The number of a key that was dropped, once; or -1.
PRIMITIVE(RING_TAKE_DROPPED) { return from_int(pop(&((Ring *)as_object(args[0]))->dropped)); }

// The same, and recycles the number.
PRIMITIVE(RING_RECYCLE) {
    Ring *ring = (Ring *)as_object(args[0]);
    int64_t number = pop(&ring->dropped);
    if (number >= 0 && number < LAST_GENERATION) push(&ring->spare, number + GENERATION);
    return from_int(number);
}

// Exchanges the one value that the runtime keeps for the library, which starts as `None`.
PRIMITIVE(EXCHANGE_KEPT) {
    Value old = runtime->library_state;
    runtime->library_state = args[0];
    return old;
}
