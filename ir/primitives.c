#include "ir/primitives.h"

#include <string.h>

#define AS_INFO(name, extern_name, parameters, result, effect)                                     \
    {#name, extern_name, parameters, sizeof(parameters) - 1, result, EFFECT_##effect},
const PrimitiveInfo primitive_info[PRIM_COUNT] = {PRIMITIVES(AS_INFO)};

Primitive primitive_find(const char *extern_name) {
    for (Primitive primitive = 0; primitive < PRIM_COUNT; primitive++) {
        const char *name = primitive_info[primitive].extern_name;
        if (name && strcmp(name, extern_name) == 0) return primitive;
    }
    return PRIM_COUNT;
}

bool primitive_compute(Primitive primitive, int64_t left, int64_t right, int64_t *result) {
    uint64_t a = (uint64_t)left, b = (uint64_t)right, bits;
    if ((primitive == PRIM_DIV || primitive == PRIM_MOD) && right == 0) return false;
    switch (primitive) {
    case PRIM_ADD: bits = a + b; break;
    case PRIM_SUB: bits = a - b; break;
    case PRIM_MUL: bits = a * b; break;
    case PRIM_DIV: bits = (uint64_t)(left / right); break;
    case PRIM_MOD: bits = (uint64_t)(left % right); break;
    case PRIM_BOOL_AND:
    case PRIM_AND: bits = a & b; break;
    case PRIM_BOOL_OR:
    case PRIM_OR: bits = a | b; break;
    case PRIM_XOR: bits = a ^ b; break;
    case PRIM_LSL: bits = b > 62 ? 0 : a << b; break;
    case PRIM_LSR: bits = b > 62 ? 0 : (a & INT64_MAX) >> b; break;
    case PRIM_ASR: bits = (uint64_t)(left >> MIN(b, 63)); break;
    case PRIM_NEG: bits = -a; break;
    case PRIM_NOT: bits = ~a; break;
    case PRIM_EQ: bits = left == right; break;
    case PRIM_NE: bits = left != right; break;
    case PRIM_LT: bits = left < right; break;
    case PRIM_GE: bits = left >= right; break;
    case PRIM_GT: bits = left > right; break;
    case PRIM_LE: bits = left <= right; break;
    case PRIM_BOOL_NOT: bits = a ^ 1; break;
    case PRIM_CHAR_CODE: bits = a; break;
    default: return false;
    }
    *result = (int64_t)(bits << 1) >> 1;
    return true;
}
