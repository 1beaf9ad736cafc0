// arithmetic.c: moves, integers and floats. A tagged integer x is 2x + 1.
#include "vm/native/x64/runtime_calls.h"
#include "vm/native/x64/steps.h"

static void finish_tagging(Translator *t, Reg doubled) {
    ASM(t->a, LEA, reg(define(t, word(t, 0))), mem(doubled, 1));
}

static void finish_untagged(Translator *t, Reg integer) {
    ASM(t->a, LEA, reg(define(t, word(t, 0))), indexed(integer, integer, 1, 1));
}

static void finish_with_tag_bit(Translator *t) {
    ASM(t->a, OR, reg(RAX), imm(1));
    move(t->a, define(t, word(t, 0)), RAX);
}

static void load_doubled(Translator *t, Reg to, int operand) {
    ASM(t->a, LEA, reg(to), mem(use(t, word(t, operand)), -1));
}

static void load_untagged(Translator *t, Reg to, int operand) {
    load(t, to, word(t, operand));
    ASM(t->a, SAR, reg(to), imm(1));
}

static void add(Translator *t) {
    Reg left = use(t, word(t, 1)), right = use(t, word(t, 2));
    ASM(t->a, LEA, reg(define(t, word(t, 0))), indexed(left, right, 1, -1));
}

static void add_immediate(Translator *t) {
    Reg left = use(t, word(t, 1));
    ASM(t->a, LEA, reg(define(t, word(t, 0))), mem(left, 2 * (int64_t)word(t, 2)));
}

// Leaves `first op second` in rax.
static void combine(Translator *t, ZydisMnemonic op, Arg second) {
    load(t, RAX, word(t, 1));
    ASM_AS(t->a, op, reg(RAX), second);
}

static void combine_bits(Translator *t, ZydisMnemonic op, Arg second) {
    combine(t, op, second);
    move(t->a, define(t, word(t, 0)), RAX);
}

static void multiply(Translator *t) {
    load_doubled(t, RAX, 1);
    load_untagged(t, RCX, 2);
    ASM(t->a, IMUL, reg(RAX), reg(RCX));
    finish_tagging(t, RAX);
}

static void multiply_immediate(Translator *t) {
    ASM(t->a, IMUL, reg(RAX), reg(use(t, word(t, 1))), imm(word(t, 2)));
    ASM(t->a, LEA, reg(define(t, word(t, 0))), mem(RAX, 1 - (int64_t)word(t, 2)));
}

// Dividing 2x by 2y gives x / y, and twice the remainder; it cannot overflow.
static void divide(Translator *t, Primitive primitive) {
    load_doubled(t, RAX, 1);
    load(t, RCX, word(t, 2));
    ASM(t->a, SUB, reg(RCX), imm(1));
    branch(t->a, IF_EQUAL, failure_of(t, primitive));
    ASM_BARE(t->a, CQO);
    ASM(t->a, IDIV, reg(RCX));
    if (primitive == PRIM_DIV)
        finish_untagged(t, RAX);
    else
        finish_tagging(t, RDX);
}

// With 2^s < d <= 2^(s+1) and M = floor(2^(63+s) / d) + 1, x / d is floor(M x / 2^(63+s)), plus
// one if x is negative. The error in M is at most d, too little to matter for a 63-bit x.
static void divide_by_constant(Translator *t, Primitive primitive) {
    int64_t divisor = word(t, 2);
    int shift = 63 - __builtin_clzll((uint64_t)divisor - 1);
    Reg dividend = use(t, word(t, 1));
    ASM(t->a, LEA, reg(RCX), mem(dividend, -1));
    load_integer(t->a, RAX,
                 (int64_t)(((unsigned __int128)1 << (63 + shift)) / (uint64_t)divisor + 1));
    ASM(t->a, IMUL, reg(RCX));
    ASM(t->a, SHR, reg(RCX), imm(63));
    if (shift) ASM(t->a, SAR, reg(RDX), imm(shift));
    ASM(t->a, ADD, reg(RDX), reg(RCX));
    if (primitive == PRIM_DIV) {
        finish_untagged(t, RDX);
        return;
    }
    ASM(t->a, IMUL, reg(RDX), reg(RDX), imm(-2 * divisor));
    ASM(t->a, LEA, reg(define(t, word(t, 0))), indexed(dividend, RDX, 1, 0));
}

// A negative dividend is first raised by one less than the divisor, to round towards zero.
static void divide_by_power_of_two(Translator *t, Primitive primitive) {
    int64_t divisor = word(t, 2);
    Reg dividend = use(t, word(t, 1));
    ASM(t->a, LEA, reg(RAX), mem(dividend, 2 * (divisor - 1)));
    ASM(t->a, TEST, reg(dividend), reg(dividend));
    ASM(t->a, CMOVNS, reg(RAX), reg(dividend));
    if (primitive == PRIM_DIV) {
        ASM(t->a, SAR, reg(RAX), imm(__builtin_ctzll((uint64_t)divisor)));
        finish_with_tag_bit(t);
        return;
    }
    ASM(t->a, AND, reg(RAX), imm(-2 * divisor));
    ASM(t->a, NEG, reg(RAX));
    ASM(t->a, LEA, reg(define(t, word(t, 0))), indexed(dividend, RAX, 1, 0));
}

static void divide_by_immediate(Translator *t, Primitive primitive) {
    bool is_power_of_two = (word(t, 2) & (word(t, 2) - 1)) == 0;
    (is_power_of_two ? divide_by_power_of_two : divide_by_constant)(t, primitive);
}

static void load_for_shift(Translator *t, ZydisMnemonic op) {
    if (op == ZYDIS_MNEMONIC_SHL)
        load_doubled(t, RAX, 1);
    else
        load(t, RAX, word(t, 1));
}

// Shifting by 63 leaves nothing but the tag bit or the sign, as any count out of range must.
static void shift(Translator *t, ZydisMnemonic op) {
    load_for_shift(t, op);
    load_untagged(t, RCX, 2);
    load_integer(t->a, RDX, 63);
    ASM(t->a, CMP, reg(RCX), reg(RDX));
    ASM(t->a, CMOVNBE, reg(RCX), reg(RDX));
    ASM_AS(t->a, op, reg(RAX), reg8(RCX));
    finish_with_tag_bit(t);
}

static void shift_immediate(Translator *t, ZydisMnemonic op) {
    load_for_shift(t, op);
    ASM_AS(t->a, op, reg(RAX), imm(word(t, 2) & 63));
    finish_with_tag_bit(t);
}

static void finish_with_condition(Translator *t, Condition condition) {
    set_if(t->a, condition, RAX);
    ASM(t->a, MOVZX, reg32(RAX), reg8(RAX));
    finish_untagged(t, RAX);
}

static void float_binary(Translator *t, ZydisMnemonic op) {
    Reg left = use_float(t, word(t, 1)), right = use_float(t, word(t, 2));
    Reg result = define_float(t, word(t, 0)),
        work = result == right && result != left ? XMM0 : result;
    move(t->a, work, left);
    ASM_AS(t->a, op, reg(work), reg(right));
    move(t->a, result, work);
}

// An unordered comparison sets the carry, so "above" is false for a NaN.
static void float_order(Translator *t, Condition condition) {
    Reg left = use_float(t, word(t, 1)), right = use_float(t, word(t, 2));
    ASM(t->a, UCOMISD, reg(right), reg(left));
    finish_with_condition(t, condition);
}

static void float_equal(Translator *t) {
    enum { PREDICATE_EQUAL = 0 };
    Reg left = use_float(t, word(t, 1)), right = use_float(t, word(t, 2));
    move(t->a, XMM0, left);
    ASM(t->a, CMPSD, reg(XMM0), reg(right), imm(PREDICATE_EQUAL));
    move(t->a, RAX, XMM0);
    ASM(t->a, AND, reg32(RAX), imm(2));
    finish_tagging(t, RAX);
}

static void float_root(Translator *t) {
    Reg operand = use_float(t, word(t, 1)), result = define_float(t, word(t, 0));
    move(t->a, result, operand);
    ASM(t->a, SQRTSD, reg(result), reg(result));
}

static void float_of_integer(Translator *t) {
    load_untagged(t, RAX, 1);
    Reg result = define_float(t, word(t, 0));
    ASM(t->a, XORPS, reg(result), reg(result)); // or it would wait for the register's old value
    ASM(t->a, CVTSI2SD, reg(result), reg(RAX));
}

static void get_global(Translator *t) {
    load_integer(t->a, RAX, (int64_t)&t->m->globals[word(t, 1)]);
    ASM(t->a, MOV, reg(define(t, word(t, 0))), mem(RAX, 0));
}

static void set_global(Translator *t) {
    load_integer(t->a, RCX, (int64_t)&t->m->globals[word(t, 0)]);
    store(t, mem(RCX, 0), word(t, 1));
}

bool translate_arithmetic(Translator *t) {
    Opcode op = t->step->instruction.op;
    switch (op) {
    case OP_MOVE: define_copy(t, word(t, 0), word(t, 1)); break;
    case OP_INT: define_constant(t, word(t, 0), from_int(word(t, 1)), false); break;
    case OP_CONST:
    case OP_FCONST:
        define_constant(t, word(t, 0), t->m->constants[word(t, 1)], op == OP_FCONST);
        break;
    case OP_GET_GLOBAL: get_global(t); break;
    case OP_SET_GLOBAL: set_global(t); break;
    case OP_ADD: add(t); break;
    case OP_ADDI: add_immediate(t); break;
    case OP_SUB:
    case OP_XOR:
        combine(t, op == OP_SUB ? ZYDIS_MNEMONIC_SUB : ZYDIS_MNEMONIC_XOR, source(t, word(t, 2)));
        finish_tagging(t, RAX);
        break;
    case OP_MUL: multiply(t); break;
    case OP_MULI: multiply_immediate(t); break;
    case OP_DIV: divide(t, PRIM_DIV); break;
    case OP_MOD: divide(t, PRIM_MOD); break;
    case OP_DIVI: divide_by_immediate(t, PRIM_DIV); break;
    case OP_MODI: divide_by_immediate(t, PRIM_MOD); break;
    case OP_AND: combine_bits(t, ZYDIS_MNEMONIC_AND, source(t, word(t, 2))); break;
    case OP_OR: combine_bits(t, ZYDIS_MNEMONIC_OR, source(t, word(t, 2))); break;
    case OP_ANDI: combine_bits(t, ZYDIS_MNEMONIC_AND, imm((int64_t)from_int(word(t, 2)))); break;
    case OP_LSL: shift(t, ZYDIS_MNEMONIC_SHL); break;
    case OP_LSR: shift(t, ZYDIS_MNEMONIC_SHR); break;
    case OP_ASR: shift(t, ZYDIS_MNEMONIC_SAR); break;
    case OP_LSLI: shift_immediate(t, ZYDIS_MNEMONIC_SHL); break;
    case OP_LSRI: shift_immediate(t, ZYDIS_MNEMONIC_SHR); break;
    case OP_ASRI: shift_immediate(t, ZYDIS_MNEMONIC_SAR); break;
    case OP_EQ:
    case OP_NE:
    case OP_LT:
    case OP_LE: finish_with_condition(t, compare_operands(t, 1)); break;
    case OP_FADD: float_binary(t, ZYDIS_MNEMONIC_ADDSD); break;
    case OP_FSUB: float_binary(t, ZYDIS_MNEMONIC_SUBSD); break;
    case OP_FMUL: float_binary(t, ZYDIS_MNEMONIC_MULSD); break;
    case OP_FDIV: float_binary(t, ZYDIS_MNEMONIC_DIVSD); break;
    case OP_FSQRT: float_root(t); break;
    case OP_FEQ: float_equal(t); break;
    case OP_FLT: float_order(t, IF_ABOVE); break;
    case OP_FLE: float_order(t, IF_NOT_BELOW); break;
    case OP_FINT: float_of_integer(t); break;
    default: return false;
    }
    return true;
}
