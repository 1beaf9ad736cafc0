// Words wrap, so the laws of rings hold exactly. Constants move to the right of an operator and
// out of sums, where the tags of neighbouring operations meet and cancel:
//
//     (x + y - 1) - z + 1    =>    x + y - z
//
// Floats are never rearranged, since that would change how they round.
#include "vm/native/optimise/fold.h"

#include "gc/value.h"
#include "vm/native/optimise/ranges.h"

static int64_t sum(int64_t a, int64_t b) { return (int64_t)((uint64_t)a + (uint64_t)b); }
static int64_t product(int64_t a, int64_t b) { return (int64_t)((uint64_t)a * (uint64_t)b); }
static bool is_power_of_two(int64_t n) { return n > 0 && (n & (n - 1)) == 0; }

bool condition_holds(LirCondition condition, int64_t a, int64_t b) {
    switch (condition) {
    case IS_EQUAL: return a == b;
    case IS_LESS: return a < b;
    case IS_GREATER: return a > b;
    case IS_BELOW: return (uint64_t)a < (uint64_t)b;
    case IS_ABOVE: return (uint64_t)a > (uint64_t)b;
    case HAS_NONE_OF: return (a & b) == 0;
    default: return !condition_holds(lir_opposite(condition), a, b);
    }
}

static int64_t compute(LirOp op, int64_t a, int64_t b) {
    switch (op) {
    case LIR_ADD: return sum(a, b);
    case LIR_SUB: return sum(a, product(b, -1));
    case LIR_MUL: return product(a, b);
    case LIR_AND: return a & b;
    case LIR_OR: return a | b;
    case LIR_XOR: return a ^ b;
    case LIR_SHL: return (int64_t)((uint64_t)a << (b & 63));
    case LIR_SHR: return (int64_t)((uint64_t)a >> (b & 63));
    case LIR_SAR: return a >> (b & 63);
    default: internal_error("cannot fold '%s'", lir_op_info[op].name);
    }
}

static LirInstr *fold_sum(LirFunction *f, LirInstr *instr) {
    int64_t left_addend, right_addend, sign = instr->op == LIR_ADD ? 1 : -1;
    LirInstr *left = without_addend(instr->args[0], &left_addend);
    LirInstr *right = without_addend(instr->args[1], &right_addend);
    int64_t addend = sum(left_addend, product(sign, right_addend));
    if (lir_is_constant(right)) {
        addend = sum(addend, product(sign, right->number));
        if (addend == 0) return left;
        return left_addend || sign < 0 ? lir_with(f, LIR_ADD, left, addend) : instr;
    }
    if (!left_addend && !right_addend) return instr;
    return lir_with(f, LIR_ADD, lir_binary(f, instr->op, left, right), addend);
}

// Distributing a constant factor lets the addend join whatever is added next.
static LirInstr *fold_scaling(LirFunction *f, LirInstr *instr) {
    int64_t addend, by = instr->args[1]->number;
    LirInstr *x = without_addend(instr->args[0], &addend);
    if (instr->op == LIR_MUL && is_power_of_two(by))
        return lir_with(f, LIR_SHL, instr->args[0], __builtin_ctzll((uint64_t)by));
    int64_t scaled = compute(instr->op, addend, by);
    if (!addend || scaled != (int32_t)scaled) return instr;
    return lir_with(f, LIR_ADD, lir_with(f, instr->op, x, by), scaled);
}

// The operands of a float operation keep their order, which decides between two NaNs.
static LirInstr *fold_binary(LirFunction *f, LirInstr *instr) {
    if (instr->type == TYPE_FLOAT) return instr;
    if (lir_commutes(instr->op) && lir_is_constant(instr->args[0])) lir_swap_operands(instr);
    LirInstr *a = instr->args[0], *b = instr->args[1];
    if (lir_is_constant(a) && lir_is_constant(b))
        return lir_word(f, compute(instr->op, a->number, b->number));
    if (instr->op == LIR_ADD || instr->op == LIR_SUB) return fold_sum(f, instr);
    if (!lir_is_constant(b)) return instr;
    if (b->number == (instr->op == LIR_MUL ? 1 : instr->op == LIR_AND ? -1 : 0)) return a;
    if (instr->op == LIR_MUL || instr->op == LIR_SHL) return fold_scaling(f, instr);
    if (instr->op == LIR_OR && b->number == 1 && is_odd(a)) return a;
    if (instr->op == LIR_SAR && b->number == 1 && is_tagged_narrow(a)) return a->args[0];
    return instr;
}

// A dividend is even, so if it is something less one, it is negative only if that is.
static bool may_be_negative(LirInstr *dividend) {
    int64_t addend;
    const LirInstr *tagged = without_addend(dividend, &addend);
    return addend != -1 || !is_non_negative(tagged);
}

// The dividend is 2x. With 2^s < d < 2^(s+1) and M = floor(2^(63+s) / d) + 1, x / d is
// floor(M x / 2^(63+s)), plus one if x is negative. The error in M is less than d, too little to
// matter for a 63-bit x.
static LirInstr *quotient_by_multiplying(LirFunction *f, LirInstr *dividend, int64_t d) {
    int shift = 63 - __builtin_clzll((uint64_t)d);
    int64_t magic = (int64_t)(((unsigned __int128)1 << (63 + shift)) / (uint64_t)d + 1);
    LirInstr *floor = lir_with(f, LIR_SAR, lir_with(f, LIR_MUL_HIGH, dividend, magic), shift);
    if (!may_be_negative(dividend)) return floor;
    return lir_binary(f, LIR_ADD, floor, lir_with(f, LIR_SHR, dividend, 63));
}

// A negative dividend is raised by one less than the divisor, so that shifting rounds towards zero.
static LirInstr *rounding_to_zero(LirFunction *f, LirInstr *dividend, int64_t divisor) {
    if (!may_be_negative(dividend)) return dividend;
    LirInstr *raised = lir_with(f, LIR_ADD, dividend, divisor - 1);
    return lir_select(f, IS_LESS, dividend, lir_word(f, 0), raised, dividend);
}

static LirInstr *fold_division(LirFunction *f, LirInstr *instr) {
    if (!lir_is_constant(instr->args[1]) || instr->args[1]->number < 2) return instr;
    LirInstr *dividend = instr->args[0], *multiple;
    int64_t divisor = instr->args[1]->number;
    if (is_power_of_two(divisor)) {
        LirInstr *rounded = rounding_to_zero(f, dividend, divisor);
        if (instr->op == LIR_DIV)
            return lir_with(f, LIR_SAR, rounded, __builtin_ctzll((uint64_t)divisor));
        multiple = lir_with(f, LIR_AND, rounded, -divisor);
    } else {
        LirInstr *quotient = quotient_by_multiplying(f, dividend, divisor / 2);
        if (instr->op == LIR_DIV) return quotient;
        multiple = lir_with(f, LIR_MUL, quotient, divisor);
    }
    return lir_binary(f, LIR_SUB, dividend, multiple);
}

static void set_comparison(LirInstr *instr, LirCondition condition, LirInstr *a, LirInstr *b) {
    instr->condition = condition;
    instr->args[0] = a;
    instr->args[1] = b;
}

// An equation with a constant: looks through a remainder's tag, a difference, or a truth value.
static bool simplify_equation(LirFunction *f, LirInstr *instr) {
    int64_t addend, wanted = instr->args[1]->number;
    LirInstr *a = instr->args[0], *x = without_addend(a, &addend);
    if (addend && (x->op == LIR_SUB || x->op == LIR_REM)) {
        set_comparison(instr, instr->condition, x, lir_word(f, compute(LIR_SUB, wanted, addend)));
    } else if (a->op == LIR_SUB && wanted == 0) {
        set_comparison(instr, instr->condition, a->args[0], a->args[1]);
    } else if (a->op == LIR_COMPARE && (wanted == 0 || wanted == 1) && instr->op != LIR_CHECK) {
        bool keeps_sense = (wanted == 1) == (instr->condition == IS_EQUAL);
        set_comparison(instr, keeps_sense ? a->condition : lir_opposite(a->condition), a->args[0],
                       a->args[1]);
    } else {
        return false;
    }
    return true;
}

// Returns whether it changed anything.
static bool simplify_comparison(LirFunction *f, LirInstr *instr) {
    LirInstr *a = instr->args[0], *b = instr->args[1];
    if (instr->condition >= HAS_NONE_OF) return false;
    if (lir_is_constant(a) && !lir_is_constant(b)) {
        set_comparison(instr, lir_mirror(instr->condition), b, a);
        return true;
    }
    if (is_tagged_narrow(a) && (is_tagged_narrow(b) || (lir_is_constant(b) && is_odd(b)))) {
        set_comparison(instr, instr->condition, a->args[0],
                       b->op == LIR_TAG ? b->args[0] : lir_word(f, b->number >> 1));
        return true;
    }
    return instr->condition <= IS_NOT_EQUAL && lir_is_constant(b) && simplify_equation(f, instr);
}

// A constant part of the index joins the displacement.
static void fold_address(LirInstr *instr) {
    LirInstr **index = &instr->args[instr->arg_count - 1];
    int64_t addend;
    LirInstr *rest = without_addend(*index, &addend);
    if (lir_is_constant(rest)) addend = rest->number;
    int64_t displacement = sum(instr->number, product(addend, instr->scale));
    if (displacement != (int16_t)displacement) return;
    instr->number = displacement;
    *index = rest;
    if (!lir_is_constant(rest)) return;
    instr->arg_count--;
    instr->address_count--;
}

// An array's copy is as long as the original.
static LirInstr *fold_load(LirInstr *load) {
    LirInstr *base = load->args[0];
    bool is_length = load->region == REGION_FIXED && load->number == offsetof(Array, length) &&
                     load->address_count == 1;
    return is_length && base->op == LIR_UNSHARE ? lir_resolve(base->args[1]) : load;
}

LirInstr *fold_instr(LirFunction *f, LirInstr *instr) {
    if (lir_is_binary(instr->op)) return fold_binary(f, instr);
    if (instr->address_count == 2) fold_address(instr);
    if (!instr->arg_count) return instr;
    LirInstr *a = instr->args[0];
    switch (instr->op) {
    case LIR_DIV:
    case LIR_REM: return fold_division(f, instr);
    case LIR_TAG: return lir_is_constant(a) ? lir_word(f, (int64_t)from_int(a->number)) : instr;
    case LIR_REINTERPRET:
        if (lir_is_constant(a)) return lir_constant(f, instr->type, a->number);
        return a->op == LIR_REINTERPRET ? a->args[0] : instr;
    case LIR_LOAD: return fold_load(instr);
    case LIR_UNBOX: return a->op == LIR_PACK_FLOAT ? a->args[0] : instr;
    case LIR_RETAIN:
    case LIR_RELEASE: // a constant is an immediate, or static
        return lir_is_constant(a) || is_odd(a) ? NULL : instr;
    case LIR_COMPARE:
    case LIR_SELECT:
    case LIR_BRANCH:
    case LIR_CHECK:
        while (simplify_comparison(f, instr)) continue;
        return instr;
    default: return instr;
    }
}
