// keys.c: what lets a library keep state in immutable values, and find it again.
//
// A key has a number that no other key of its ring ever has, and the ring learns when the key is
// dropped. Neither holds a value of the program's, so they can be part of no cycle.
#include <stdlib.h>

#include "vm/primitives/primitives.h"

typedef struct {
    Resource resource;
    int64_t key_count;
    int64_t *dropped;
    size_t dropped_count, dropped_capacity;
} Ring;

typedef struct {
    Resource resource;
    Ring *ring;
    int64_t number;
} Key;

static void free_ring(__attribute__((unused)) Runtime *runtime, Resource *ring) {
    free(((Ring *)ring)->dropped);
}

static void report_dropped(Runtime *runtime, Resource *resource) {
    const Key *key = (Key *)resource;
    Ring *ring = key->ring;
    if (ring->dropped_count == ring->dropped_capacity) {
        ring->dropped_capacity = MAX(2 * ring->dropped_capacity, 16);
        ring->dropped =
            checked_memory(realloc(ring->dropped, ring->dropped_capacity * sizeof(int64_t)));
    }
    ring->dropped[ring->dropped_count++] = key->number;
    value_drop(&runtime->heap, from_object(ring));
}

PRIMITIVE(RING_NEW) { return from_object(resource_new(runtime, sizeof(Ring), free_ring)); }

PRIMITIVE(KEY_NEW) {
    Key *key = resource_new(runtime, sizeof *key, report_dropped);
    key->ring = (Ring *)as_object(value_dup(args[0]));
    key->number = key->ring->key_count++;
    return from_object(key);
}

// -1 for a key of another ring.
PRIMITIVE(KEY_NUMBER) {
    const Key *key = (Key *)as_object(args[1]);
    return from_int(from_object(key->ring) == args[0] ? key->number : -1);
}

// The number of a key that was dropped, once; or -1.
PRIMITIVE(RING_TAKE_DROPPED) {
    Ring *ring = (Ring *)as_object(args[0]);
    return from_int(ring->dropped_count ? ring->dropped[--ring->dropped_count] : -1);
}

// Exchanges the one value that the runtime keeps for the library, which starts as `None`.
PRIMITIVE(EXCHANGE_KEPT) {
    Value old = runtime->library_state;
    runtime->library_state = args[0];
    return old;
}
