#include "vm/primitives/primitives.h"

#define AS_FUNCTION(name, ...) primitive_##name,
PrimitiveFunction *const primitive_functions[PRIM_COUNT] = {PRIMITIVES(AS_FUNCTION)};
