// tuples.h: building and reading tuples. A tuple of one component is that component, and one
// too wide for an object is a pair of narrower ones.
#pragma once

#include "frontend/eff/lower/lowering.h"

static inline IrValue *eff_tuple(Lowering *l, IrValue *const *components, uint32_t count) {
    if (count == 1) return components[0];
    if (count > IR_MAX_FIELDS) {
        IrValue *front = eff_tuple(l, components, IR_MAX_FIELDS);
        IrValue *back = eff_tuple(l, components + IR_MAX_FIELDS, count - IR_MAX_FIELDS);
        return eff_tuple(l, (IrValue *[]){front, back}, 2);
    }
    return ir_construct(&l->b, eff_tuple_constructor(l->symbols, count), components);
}

static inline IrValue *eff_component(Lowering *l, IrValue *tuple, uint32_t count, uint32_t index) {
    if (count == 1) return tuple;
    if (count > IR_MAX_FIELDS) {
        if (index < IR_MAX_FIELDS)
            return eff_component(l, eff_component(l, tuple, 2, 0), IR_MAX_FIELDS, index);
        return eff_component(l, eff_component(l, tuple, 2, 1), count - IR_MAX_FIELDS,
                             index - IR_MAX_FIELDS);
    }
    return ir_field(&l->b, tuple, eff_tuple_constructor(l->symbols, count), index);
}
