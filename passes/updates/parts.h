// parts.h: what the passes that keep updates in place know about containers and their parts.
#pragma once

#include "ir/ownership.h"

static inline bool reads_item(const IrInstr *instr) {
    return ir_is_primitive(instr, PRIM_ARRAY_GET) || ir_is_primitive(instr, PRIM_ARRAY_PEEK);
}

// The object or array that the value was read from, or NULL.
static inline IrValue *container_of(const IrValue *value) {
    const IrInstr *maker = ir_is_variable(value) ? value->definition : NULL;
    bool is_part = maker && (maker->op == IR_FIELD || reads_item(maker));
    return is_part && ir_is_variable(maker->args[0]) ? maker->args[0] : NULL;
}

// Whether the two are sure to be equal: they are one value, or are computed alike from such values.
static inline bool are_equal(const IrValue *a, const IrValue *b, uint32_t depth) {
    if (ir_same_value(a, b)) return true;
    if (!ir_is_variable(a) || !ir_is_variable(b) || depth == 0) return false;
    const IrInstr *x = a->definition, *y = b->definition;
    if (!x || !y || x->op != y->op || x->index != y->index) return false;
    bool is_function =
        x->op == IR_PRIMITIVE
            ? x->primitive == y->primitive && primitive_info[x->primitive].effect <= EFFECT_FAILS
            : x->op == IR_GET_GLOBAL || x->op == IR_CLAUSE_VALUE || x->op == IR_FIELD;
    if (!is_function) return false;
    ir_each_arg (arg, x)
        if (!are_equal(arg, y->args[arg_index], depth - 1)) return false;
    return true;
}

// Whether the instruction is given a reference to its argument `index`, and so could update that
// in place if it were the only one.
static inline bool takes_reference(const IrInstr *instr, uint32_t index) {
    return ir_is_counted(instr->args[index]) && ir_consumes(instr, index);
}
