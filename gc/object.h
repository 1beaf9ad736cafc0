// object.h: making, sharing and releasing objects.
// A new object has a count of one and fields that the caller must fill.
#pragma once

#include "gc/heap.h"

// For the engines, whose allocations are counted only on request.
ALWAYS_INLINE Object *object_alloc(Heap *heap, uint32_t tag, uint32_t size) {
    Object *object = heap_alloc(heap, object_bytes(size));
    *object = (Object){.count = 1, .tag = (uint16_t)tag, .size = (uint16_t)size};
    return object;
}

ALWAYS_INLINE Object *object_new(Heap *heap, uint32_t tag, uint32_t size) {
    heap->allocations++;
    return object_alloc(heap, tag, size);
}

// Frees an object's own memory, whatever its fields hold.
ALWAYS_INLINE void cell_free(Heap *heap, Object *cell) {
    heap_free(heap, cell, object_bytes(cell->size));
}

// A cell with the same tag and fields, which own nothing. Its count of zero tells it from one
// that is being reused.
Object *cell_copy(Heap *heap, const Object *original);

Value float_new(Heap *heap, double real); // always a box
String *string_new(Heap *heap, size_t length, size_t capacity);
Value string_from(Heap *heap, const char *bytes, size_t length);
Array *array_new(Heap *heap, size_t length, size_t capacity);

// Frees an object whose last reference has gone, and all that only it kept alive.
// Uses constant C stack for every shape.
void object_release(Heap *heap, Object *object);

// Leaves such an object for the `object_release` that is under way, or for the next.
void object_defer(Heap *heap, Object *object);

ALWAYS_INLINE void object_dup(Object *object) {
    if (UNLIKELY((object->count = (int32_t)((uint32_t)object->count + 1)) == 0))
        object->count = COUNT_STUCK;
}

ALWAYS_INLINE void object_drop(Heap *heap, Object *object) {
    if (object->count > 1)
        object->count--;
    else if (object->count == 1)
        object_release(heap, object);
}

ALWAYS_INLINE Value value_dup(Value value) {
    if (is_object(value)) object_dup(as_object(value));
    return value;
}

ALWAYS_INLINE void value_drop(Heap *heap, Value value) {
    if (is_object(value)) object_drop(heap, as_object(value));
}
