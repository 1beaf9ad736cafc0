#include "passes/simplify/fold.h"

#include "passes/simplify/facts.h"

static bool is_integer(const IrValue *value, int64_t integer) {
    return value->kind == IR_INTEGER && value->integer == integer;
}

static IrValue *compute(Simplifier *s, Primitive primitive, const IrValue *left,
                        const IrValue *right) {
    int64_t result;
    bool is_known = left->kind == IR_INTEGER && right->kind == IR_INTEGER &&
                    primitive_compute(primitive, left->integer, right->integer, &result);
    return is_known ? ir_integer(s->b.program, result) : NULL;
}

// The primitive that gives the same with its operands exchanged, or PRIM_COUNT.
static Primitive mirror_of(Primitive primitive) {
    switch (primitive) {
    case PRIM_ADD:
    case PRIM_MUL:
    case PRIM_AND:
    case PRIM_OR:
    case PRIM_XOR:
    case PRIM_BOOL_AND:
    case PRIM_BOOL_OR:
    case PRIM_EQ:
    case PRIM_NE: return primitive;
    case PRIM_LT: return PRIM_GT;
    case PRIM_GT: return PRIM_LT;
    case PRIM_LE: return PRIM_GE;
    case PRIM_GE: return PRIM_LE;
    case PRIM_STRING_GET_SWAPPED: return PRIM_STRING_GET;
    default: return PRIM_COUNT;
    }
}

// Puts a constant operand on the right, and gathers the constants of a sum.
static void normalise(Simplifier *s, IrInstr *instr) {
    IrValue **args = instr->args, *left = args[0];
    if (instr->primitive == PRIM_STRING_GET_SWAPPED ||
        (left->kind == IR_INTEGER && mirror_of(instr->primitive) != PRIM_COUNT)) {
        instr->primitive = mirror_of(instr->primitive);
        args[0] = args[1];
        args[1] = left;
    }
    if (args[1]->kind != IR_INTEGER) return;
    if (instr->primitive == PRIM_SUB) {
        instr->primitive = PRIM_ADD;
        args[1] = compute(s, PRIM_NEG, args[1], args[1]);
    }
    const IrInstr *inner = ir_made_by_primitive(args[0], PRIM_ADD);
    bool is_equation = instr->primitive == PRIM_EQ || instr->primitive == PRIM_NE;
    if (!inner || inner->args[1]->kind != IR_INTEGER) return;
    // In an equation this pays only between the steps of an unrolled recursion.
    if (instr->primitive == PRIM_ADD || (is_equation && s->unrolls)) {
        args[1] = compute(s, is_equation ? PRIM_SUB : PRIM_ADD, args[1], inner->args[1]);
        args[0] = inner->args[0];
    }
}

static IrValue *fold_binary(Simplifier *s, IrInstr *instr) {
    normalise(s, instr);
    IrValue *left = instr->args[0], *right = instr->args[1];
    switch (instr->primitive) {
    case PRIM_ADD:
    case PRIM_OR:
    case PRIM_XOR:
    case PRIM_LSL:
    case PRIM_LSR:
    case PRIM_ASR: return is_integer(right, 0) ? left : NULL;
    case PRIM_BOOL_OR: return is_integer(right, 0) ? left : is_integer(right, 1) ? right : NULL;
    case PRIM_BOOL_AND:
    case PRIM_MUL: return is_integer(right, 0) ? right : is_integer(right, 1) ? left : NULL;
    case PRIM_DIV: return is_integer(right, 1) ? left : NULL;
    default: return NULL;
    }
}

static IrValue *fold_unary(Simplifier *s, const IrInstr *instr) {
    IrValue *operand = instr->args[0];
    const IrInstr *inverse = NULL;
    switch (instr->primitive) {
    case PRIM_CHAR_CODE: return operand;
    case PRIM_STRING_LENGTH:
        return operand->kind == IR_STRING ? ir_integer(s->b.program, operand->string->length)
                                          : NULL;
    case PRIM_FLOAT_OF_INT:
        return operand->kind == IR_INTEGER ? ir_float(s->b.program, (double)operand->integer)
                                           : NULL;
    case PRIM_UNBOX_FLOAT: inverse = ir_made_by_primitive(operand, PRIM_BOX_FLOAT); break;
    case PRIM_BOX_FLOAT: inverse = ir_made_by_primitive(operand, PRIM_UNBOX_FLOAT); break;
    default: break;
    }
    return inverse ? inverse->args[0] : NULL;
}

static IrValue *fold_primitive(Simplifier *s, IrInstr *instr) {
    if (instr->arg_count == 0 || instr->arg_count > 2) return NULL;
    IrValue *constant =
        compute(s, instr->primitive, instr->args[0], instr->args[instr->arg_count - 1]);
    return constant                ? constant
           : instr->arg_count == 1 ? fold_unary(s, instr)
                                   : fold_binary(s, instr);
}

// An object rebuilt from all its own fields is that object.
static IrValue *fold_construct(const IrInstr *instr) {
    IrValue *object = NULL;
    ir_each_arg (arg, instr) {
        const IrInstr *load = ir_made_by(arg, IR_FIELD);
        if (!load || load->index != arg_index || (object && load->args[0] != object)) return NULL;
        if (load->constructor != instr->constructor) return NULL;
        object = load->args[0];
    }
    return object;
}

static IrValue *fold_store(Simplifier *s, const IrInstr *store) {
    StateFact *known = known_state(s, store->args[0], store->index);
    if (known && ir_same_value(known->value, store->args[1])) return known->value;
    if (known && known->store) ir_remove(known->store);
    return NULL;
}

IrValue *fold(Simplifier *s, IrInstr *instr) {
    switch (instr->op) {
    case IR_PRIMITIVE: {
        IrValue *folded = fold_primitive(s, instr);
        return folded ? folded : known_result(s, instr);
    }
    case IR_CONSTRUCT: return fold_construct(instr);
    case IR_FIELD: return known_field(s, instr);
    case IR_SET_STATE: return fold_store(s, instr);
    case IR_GET_STATE: {
        const StateFact *known = known_state(s, instr->args[0], instr->index);
        return known ? known->value : NULL;
    }
    default: return NULL;
    }
}

void observe(Simplifier *s, IrInstr *instr) {
    if (instr->op == IR_FIELD) learn_field(s, instr);
    if (instr->op == IR_PRIMITIVE) learn_result(s, instr);
    if (instr->op == IR_GET_STATE)
        learn_state(s, (StateFact){instr->args[0], instr->index, instr->result, NULL});
    if (instr->op == IR_SET_STATE)
        learn_state(s, (StateFact){instr->args[0], instr->index, instr->args[1], instr});
    if (ir_is_call(instr)) forget_recent(s);
}
