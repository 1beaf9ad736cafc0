// objects.h: the steps that build, read and count objects.
#pragma once

#include "vm/interp/arithmetic.h"
#include "vm/interp/shapes.h"

// The heap may stop the program, so these say where it is while they ask for more.
ALWAYS_INLINE void begin_allocating(Interp *s) {
    s->m->fiber->sp = s->top;
    s->m->allocating_pc = s->pc;
}

ALWAYS_INLINE Object *end_allocating(Interp *s, Object *object) {
    s->m->allocating_pc = NULL;
    return object;
}

ALWAYS_INLINE Object *allocate(Interp *s, uint32_t tag, uint32_t size) {
    if (LIKELY(heap_has_cell(HEAP, object_bytes(size)))) return object_alloc(HEAP, tag, size);
    begin_allocating(s);
    return end_allocating(s, object_alloc(HEAP, tag, size));
}

// Builds an object from the list at word `list`, after `reserved` fields that the caller fills.
ALWAYS_INLINE Object *build(Interp *s, uint32_t tag, int reserved, int list, int count) {
    Object *object = allocate(s, tag, (uint32_t)(reserved + count));
    UNROLLED for (int i = 0; i < count; i++) object->fields[reserved + i] = REG(list + 1 + i);
    return object;
}

// Ends an instruction whose last word is its destination.
ALWAYS_INLINE bool produce(Interp *s, int destination, Value value) {
    REG(destination) = value;
    return next(s, destination + 1);
}

STEP(NEW) {
    int count = LENGTH(1);
    return produce(s, 2 + count, from_object(build(s, (uint32_t)WORD(0), 0, 1, count)));
}

STEP(CLOSURE) {
    int count = LENGTH(2);
    Object *closure = build(s, TAG_CLOSURE, 1, 2, count);
    closure->fields[0] = wide(s, 0);
    return produce(s, 3 + count, from_object(closure));
}

STEP(INSTANCE) {
    int count = LENGTH(2);
    Object *instance = build(s, TAG_INSTANCE, INSTANCE_HEADER_FIELDS, 2, count);
    instance->fields[0] = wide(s, 0);
    return produce(s, 3 + count, from_address(instance));
}

STEP(BOX) {
    REG(0) = from_object(build(s, TAG_FLOAT, 0, 0, 1));
    return next(s, 2);
}

STEP(PACK_FLOAT) {
    Value value = pack_float(REG(1));
    if (UNLIKELY(!is_packed_float(value))) {
        HEAP->allocations++;
        value = from_object(build(s, TAG_FLOAT, 0, 0, 1));
    }
    REG(0) = value;
    return next(s, 2);
}

ASSIGN(UNBOX, 2, unbox_float(REG(1)))
ASSIGN(FIELD, 3, as_object(REG(1))->fields[WORD(2)])
ASSIGN(SLOT, 3, ((Instance *)as_address(REG(1)))->slots[WORD(2)])
ASSIGN(FIND, 2, from_address(control_find(s->m, WORD(1))))
ASSIGN(FIND_OUTSIDE, 3, from_address(control_find_outside(s->m, as_address(REG(1)), WORD(2))))
ASSIGN(ARITY, 2, from_int(routine_of(REG(1))->arity))
ASSIGN(LENGTH, 2, from_int((int64_t)as_array(REG(1))->length))
ASSIGN(HOLE, 3, from_address(&as_object(REG(1))->fields[WORD(2)]))

STEP(FILL) {
    *(Value *)as_address(REG(0)) = REG(1);
    return next(s, 2);
}

ALWAYS_INLINE void replace(Heap *heap, Value *place, Value value) {
    Value old = *place;
    *place = value;
    value_drop(heap, old);
}

STEP(SET_SLOT) {
    replace(HEAP, &((Instance *)as_address(REG(0)))->slots[WORD(1)], REG(2));
    return next(s, 3);
}

STEP(TAKE_SLOT) {
    Value *slot = &((Instance *)as_address(REG(1)))->slots[WORD(2)];
    REG(0) = *slot;
    *slot = VALUE_UNIT;
    return next(s, 3);
}

// The primitives report a bad index.
#define IS_IN_RANGE LIKELY((uint64_t)INT(2) < as_array(REG(1))->length)
ASSIGN(BYTE, 5,
       IS_IN_RANGE ? from_int((unsigned char)as_string(REG(1))->bytes[INT(2)])
                   : call_primitive(s, primitive_STRING_GET, (Value[]){REG(1), REG(2)}, 3))
ASSIGN(ITEM, 5,
       IS_IN_RANGE ? as_array(REG(1))->items[INT(2)]
                   : call_primitive(s, primitive_ARRAY_GET, (Value[]){REG(1), REG(2)}, 3))

ASSIGN(PEEK, 3, IS_IN_RANGE ? as_array(REG(1))->items[INT(2)] : REG(1))
ASSIGN(CHECK_INDEX, 5,
       LIKELY(REG(1) < REG(2))
           ? VALUE_UNIT
           : call_primitive(s, primitive_CHECK_INDEX, (Value[]){REG(1), REG(2)}, 3))

STEP(UPDATE) {
    Value array = REG(1);
    if (IS_IN_RANGE && LIKELY(as_array(array)->count == 1))
        replace(HEAP, &as_array(array)->items[INT(2)], REG(3));
    else
        array = call_primitive(s, primitive_ARRAY_SET, (Value[]){array, REG(2), REG(3)}, 4);
    REG(0) = array;
    return next(s, 6);
}

STEP(PRIMITIVE) {
    int count = LENGTH(2);
    Value *args = s->m->arguments;
    for (int i = 0; i < count; i++) args[i] = REG(3 + i);
    REG(3 + count) = call_primitive(s, (PrimitiveFunction *)wide(s, 0), args, 4 + count);
    return next(s, 6 + count);
}

#define COUNT(name, action)                                                                        \
    STEP(name) {                                                                                   \
        action;                                                                                    \
        return next(s, 1);                                                                         \
    }
COUNT(DUP, value_dup(REG(0)))
COUNT(DUP_PTR, object_dup(as_object(REG(0))))
COUNT(DROP, value_drop(HEAP, REG(0)))
COUNT(DROP_PTR, object_drop(HEAP, as_object(REG(0))))
COUNT(COUNT_REUSE, s->m->runtime.reuses += (uint64_t)as_object(REG(0))->count)

STEP(COUNT_ALLOCATION) {
    HEAP->allocations++;
    return next(s, 0);
}

STEP(CHECK_SHAPES) {
    shape_check_run((const ShapeCheck *)wide(s, 0), s->top);
    return next(s, 2);
}

// Gives up a reference to `object` and keeps the fields that are taken. Returns whether it was
// the last, in which case only the empty cell is left.
ALWAYS_INLINE bool take_fields(Interp *s, Object *object, int count) {
    if (object->count == 1) {
        UNROLLED for (int i = 0; i < count; i++) {
            if (WORD(2 + i) == FIELD_DROPPED) value_drop(HEAP, object->fields[i]);
        }
        return true;
    }
    UNROLLED for (int i = 0; i < count; i++) {
        if (WORD(2 + i) == FIELD_TAKEN || WORD(2 + i) == FIELD_TAKEN_PTR)
            value_dup(object->fields[i]);
    }
    if (object->count > 1) object->count--;
    return false;
}

STEP(UNPACK) {
    int count = LENGTH(1);
    Object *object = as_object(REG(0));
    if (take_fields(s, object, count)) heap_free(HEAP, object, object_bytes((uint32_t)count));
    return next(s, 2 + count);
}

STEP(RECLAIM) {
    int count = LENGTH(1);
    Object *object = as_object(REG(0));
    if (!take_fields(s, object, count)) {
        begin_allocating(s);
        object = end_allocating(s, cell_copy(HEAP, object));
    }
    return produce(s, 2 + count, from_object(object));
}

STEP(REBUILD) {
    int count = LENGTH(2);
    Object *cell = as_object(REG(0));
    *cell = (Object){.count = 1, .tag = (uint16_t)WORD(1), .size = (uint16_t)count};
    UNROLLED for (int i = 0; i < count; i++) {
        if (WORD(3 + i) != KEPT_FIELD) cell->fields[i] = REG(3 + i);
    }
    return produce(s, 3 + count, from_object(cell));
}

STEP(FREE) {
    heap_free(HEAP, as_object(REG(0)), object_bytes((uint32_t)WORD(1)));
    return next(s, 2);
}
