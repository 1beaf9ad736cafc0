// tuples.h: building and reading tuples. A tuple of one component is that component.
#pragma once

#include "frontend/eff/lower/lowering.h"

static inline IrValue *eff_tuple(Lowering *l, IrValue *const *components, uint32_t count) {
    if (count == 1) return components[0];
    return ir_construct(&l->b, eff_tuple_constructor(l->symbols, count), components);
}

static inline IrValue *eff_component(Lowering *l, IrValue *tuple, uint32_t count, uint32_t index) {
    if (count == 1) return tuple;
    return ir_field(&l->b, tuple, eff_tuple_constructor(l->symbols, count), index);
}
