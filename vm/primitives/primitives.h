// primitives.h: the primitives as C functions. The table in ir/primitives.h says which arguments
// each consumes. One that fails leaves through `runtime_fail`.
#pragma once

#include "ir/primitives.h"
#include "vm/runtime.h"

typedef Value PrimitiveFunction(Runtime *runtime, const Value *args);

#define PRIMITIVE(name)                                                                            \
    Value primitive_##name(__attribute__((unused)) Runtime *runtime,                               \
                           __attribute__((unused)) const Value *args)

#define AS_DECLARATION(name, ...) PRIMITIVE(name);
PRIMITIVES(AS_DECLARATION)
#undef AS_DECLARATION

// See keys.c.
typedef struct {
    Resource resource;
    struct Ring *ring;
    int64_t number;
} Key;

// Consumes an array, and returns one with the same items that is unique.
Array *array_unshare(Heap *heap, Array *array);

extern PrimitiveFunction *const primitive_functions[PRIM_COUNT];
