#include "gc/object.h"

#include <stdlib.h>

// Far beyond any memory, yet small enough that computing a size in bytes cannot overflow.
#define LONGEST_SEQUENCE ((size_t)1 << 56)

Object *cell_copy(Heap *heap, const Object *original) {
    Object *cell = object_new(heap, original->tag, original->size);
    cell->count = 0;
    for (uint32_t i = 0; i < original->size; i++) cell->fields[i] = original->fields[i];
    return cell;
}

Value float_new(Heap *heap, double real) {
    Object *box = object_new(heap, TAG_FLOAT, 1);
    box->fields[0] = from_double(real);
    return from_object(box);
}

String *string_new(Heap *heap, size_t length, size_t capacity) {
    if (capacity > LONGEST_SEQUENCE) heap->exhausted(heap);
    String *string = heap_alloc(heap, string_bytes(capacity));
    *string = (String){.count = 1, .tag = TAG_STRING, .length = length, .capacity = capacity};
    heap->allocations++;
    return string;
}

Value string_from(Heap *heap, const char *bytes, size_t length) {
    String *string = string_new(heap, length, length);
    if (length) memcpy(string->bytes, bytes, length);
    return from_object(string);
}

Array *array_new(Heap *heap, size_t length, size_t capacity) {
    if (capacity > LONGEST_SEQUENCE) heap->exhausted(heap);
    Array *array = heap_alloc(heap, array_bytes(capacity));
    *array = (Array){.count = 1, .tag = TAG_ARRAY, .length = length, .capacity = capacity};
    heap->allocations++;
    return array;
}

static void grow_dead(Heap *heap) {
    size_t count = heap->dead ? (size_t)(heap->dead_top - heap->dead) : 0;
    size_t capacity = MAX(count * 2, 64);
    heap->dead = checked_memory(realloc(heap->dead, capacity * sizeof(Object *)));
    heap->dead_top = heap->dead + count;
    heap->dead_end = heap->dead + capacity;
}

ALWAYS_INLINE void defer(Heap *heap, Object *object) {
    if (UNLIKELY(heap->dead_top == heap->dead_end)) grow_dead(heap);
    *heap->dead_top++ = object;
}

void object_defer(Heap *heap, Object *object) { defer(heap, object); }

// Drops the values. Returns the first that dies, if any, and defers the others: a list's element
// then goes before its tail, and the deferred objects stay few.
ALWAYS_INLINE Object *drop_all(Heap *heap, const Value *values, size_t count) {
    Object *first = NULL;
    for (size_t i = count; i-- > 0;) {
        if (!is_object(values[i])) continue;
        Object *object = as_object(values[i]);
        if (object->count > 1) {
            object->count--;
        } else if (object->count == 1) {
            if (first) defer(heap, first);
            first = object;
        }
    }
    return first;
}

// A length beyond which no item is an object. Arrays of numbers are common: all integers share one
// bit of the tag, all packed floats the other, and an object has neither.
static size_t counted_length(const Array *array) {
    size_t length = array->length;
    for (const Value *end = array->items + length; length >= 4; length -= 4, end -= 4)
        if (is_object(end[-1] & end[-2] & end[-3] & end[-4])) break;
    return length;
}

static Object *free_special(Heap *heap, Object *object) {
    Object *next = NULL;
    switch (object->tag) {
    case TAG_FLOAT: cell_free(heap, object); break;
    case TAG_STRING: heap_free(heap, object, string_bytes(((String *)object)->capacity)); break;
    case TAG_ARRAY:
        next = drop_all(heap, ((Array *)object)->items, counted_length((Array *)object));
        heap_free(heap, object, array_bytes(((Array *)object)->capacity));
        break;
    default:
        // What the hook drops is deferred, since resumptions can hold each other to any depth.
        heap->is_releasing = true;
        heap->free_external(heap, object);
        heap->is_releasing = false;
    }
    return next;
}

void object_release(Heap *heap, Object *object) {
    if (UNLIKELY(heap->is_releasing)) {
        defer(heap, object);
        return;
    }
    for (;;) {
        Object *next;
        if (LIKELY(object->tag <= TAG_INSTANCE)) {
            next = drop_all(heap, object->fields, object->size);
            cell_free(heap, object);
        } else {
            next = free_special(heap, object);
        }
        if (!next && heap->dead_top == heap->dead) return;
        object = next ? next : *--heap->dead_top;
    }
}
