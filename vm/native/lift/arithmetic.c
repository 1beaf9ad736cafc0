// arithmetic.c: lifts constants, integers and floats. The integer x is the word 2x + 1, and each
// operation is written on those words in the plainest way; folding finds the short cuts.
#include "vm/native/lift/lifter.h"

static LirInstr *doubled(LirFunction *f, LirInstr *tagged) {
    return lir_with(f, LIR_ADD, tagged, -1);
}

static LirInstr *retagged(LirFunction *f, LirInstr *doubled) {
    return lir_with(f, LIR_ADD, doubled, 1);
}

// Dividing 2x by 2y gives x / y, and twice the remainder; it cannot overflow.
static LirInstr *divide(const Lifter *l, bool wants_remainder, LirInstr *x, LirInstr *y) {
    LirFunction *f = l->f;
    if (operand_with(l, 's'))
        check(l, IS_NOT_EQUAL, wants_remainder ? PRIM_MOD : PRIM_DIV,
              LIST(y, tagged_constant(l, 0), x, y));
    x = doubled(f, x);
    y = doubled(f, y);
    return wants_remainder ? retagged(f, lir_binary(f, LIR_REM, x, y))
                           : lir_tag(f, lir_binary(f, LIR_DIV, x, y));
}

// Shifting by 63 leaves nothing but the tag bit or the sign, as any count out of range must.
static LirInstr *shift(LirFunction *f, LirOp op, LirInstr *x, LirInstr *y) {
    LirInstr *count = lir_untag(f, y), *most = lir_word(f, 63);
    count = lir_select(f, IS_BELOW, count, most, count, most);
    if (op == LIR_SHL) return retagged(f, lir_binary(f, op, doubled(f, x), count));
    return lir_with(f, LIR_OR, lir_binary(f, op, x, count), 1);
}

static LirInstr *multiply(LirFunction *f, LirInstr *x, LirInstr *y) {
    if (lir_is_constant(x) && !lir_is_constant(y)) return multiply(f, y, x);
    LirInstr *left = doubled(f, x);
    return retagged(f, lir_binary(f, LIR_MUL, left, lir_untag(f, y)));
}

static LirInstr *integer_operation(const Lifter *l, LirInstr *x, LirInstr *y) {
    LirFunction *f = l->f;
    switch (l->instruction.op) {
    case OP_ADD:
    case OP_ADDI: return lir_with(f, LIR_ADD, lir_binary(f, LIR_ADD, x, y), -1);
    case OP_SUB: return retagged(f, lir_binary(f, LIR_SUB, x, y));
    case OP_MUL:
    case OP_MULI: return multiply(f, x, y);
    case OP_DIV:
    case OP_DIVI: return divide(l, false, x, y);
    case OP_MOD:
    case OP_MODI: return divide(l, true, x, y);
    case OP_AND:
    case OP_ANDI: return lir_binary(f, LIR_AND, x, y);
    case OP_OR: return lir_binary(f, LIR_OR, x, y);
    case OP_XOR: return lir_binary(f, LIR_XOR, x, doubled(f, y));
    case OP_LSL:
    case OP_LSLI: return shift(f, LIR_SHL, x, y);
    case OP_LSR:
    case OP_LSRI: return shift(f, LIR_SHR, x, y);
    case OP_ASR:
    case OP_ASRI: return shift(f, LIR_SAR, x, y);
    case OP_EQ: return lir_tag(f, lir_compare(f, IS_EQUAL, x, y));
    case OP_NE: return lir_tag(f, lir_compare(f, IS_NOT_EQUAL, x, y));
    case OP_LT: return lir_tag(f, lir_compare(f, IS_LESS, x, y));
    default: return lir_tag(f, lir_compare(f, IS_NOT_GREATER, x, y));
    }
}

static LirInstr *float_operation(const Lifter *l, LirInstr *x, LirInstr *y) {
    LirFunction *f = l->f;
    switch (l->instruction.op) {
    case OP_FADD: return lir_binary(f, LIR_FADD, x, y);
    case OP_FSUB: return lir_binary(f, LIR_FSUB, x, y);
    case OP_FMUL: return lir_binary(f, LIR_FMUL, x, y);
    case OP_FDIV: return lir_binary(f, LIR_FDIV, x, y);
    case OP_FEQ: return lir_tag(f, lir_compare(f, IS_FLOAT_EQUAL, x, y));
    case OP_FLT: return lir_tag(f, lir_compare(f, IS_FLOAT_LESS, x, y));
    default: return lir_tag(f, lir_compare(f, IS_FLOAT_AT_MOST, x, y));
    }
}

static LirInstr *float_from(LirFunction *f, LirOp op, LirInstr *x) {
    return lir_emit(f, op, TYPE_FLOAT, &x, 1);
}

static LirInstr *result_of(const Lifter *l) {
    LirFunction *f = l->f;
    Opcode op = l->instruction.op;
    switch (op) {
    case OP_MOVE: return l->values[literal(l, 1)];
    case OP_INT: return word(l, 1);
    case OP_CONST:
    case OP_FCONST:
        return lir_constant(f, op == OP_CONST ? TYPE_WORD : TYPE_FLOAT,
                            (int64_t)l->m->constants[literal(l, 1)]);
    case OP_FSQRT: return float_from(f, LIR_FSQRT, real(l, 1));
    case OP_FINT: return float_from(f, LIR_TO_FLOAT, lir_untag(f, word(l, 1)));
    default: break;
    }
    if (op >= OP_ADD && op <= OP_ASRI) {
        LirInstr *left = word(l, 1);
        return integer_operation(l, left, word(l, 2));
    }
    if (op < OP_FADD || op > OP_FLE) return NULL;
    LirInstr *left = real(l, 1);
    return float_operation(l, left, real(l, 2));
}

bool lift_arithmetic(Lifter *l) {
    LirInstr *result = result_of(l);
    if (result) define(l, result);
    return result != NULL;
}
