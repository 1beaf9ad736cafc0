// values.h: values of the library's types, for primitives to give. These functions consume the
// values that they are passed.
#pragma once

#include "vm/runtime.h"

// A constructor's tag is its position in its type.
enum { TAG_RECORD = 0, TAG_PAIR = 0, TAG_LEFT = 0, TAG_RIGHT = 1, TAG_SOME = 1, TAG_CONS = 1 };

#define VALUE_NONE VALUE_UNIT
#define VALUE_NIL VALUE_UNIT

static inline Value value_construct(Runtime *runtime, uint32_t tag, const Value *fields,
                                    uint32_t count) {
    Object *object = object_new(&runtime->heap, tag, count);
    memcpy(object->fields, fields, count * sizeof(Value));
    return from_object(object);
}

static inline Value value_some(Runtime *runtime, Value value) {
    return value_construct(runtime, TAG_SOME, &value, 1);
}

static inline Value value_cons(Runtime *runtime, Value head, Value tail) {
    return value_construct(runtime, TAG_CONS, (Value[]){head, tail}, 2);
}

static inline Value value_of_text(Runtime *runtime, const char *text) {
    return string_from(&runtime->heap, text, strlen(text));
}
