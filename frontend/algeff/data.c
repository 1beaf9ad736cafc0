#include "frontend/algeff/data.h"

// The product of two numbers of this many bits, sign included, cannot overflow.
enum { SMALL_FACTOR_BITS = 31 };

static const IrConstructor *constructor(IrProgram *program, const char *name, uint32_t tag,
                                        uint32_t arity) {
    IrConstructor made = {.name = symbol_of(program->symbols, name), .tag = tag, .arity = arity};
    return arena_copy(program->lasting, &made, sizeof made);
}

Emitter algeff_emitter(IrProgram *program) {
    return (Emitter){
        .ir = {.program = program, .place = &program->main->first},
        .booleans = {constructor(program, "false", 0, 0), constructor(program, "true", 1, 0)},
        .nil = constructor(program, "nil", 0, 0),
        .cons = constructor(program, "cons", 1, 2),
    };
}

Branches algeff_emit_branch(Emitter *e, IrValue *condition) {
    IrInstr *choice = ir_switch(&e->ir, condition, 2);
    IrBlock *no = ir_constructor_arm(&e->ir, choice, 0, e->booleans[false]);
    return (Branches){.yes = ir_constructor_arm(&e->ir, choice, 1, e->booleans[true]), .no = no};
}

Branches algeff_emit_list_branch(Emitter *e, IrValue *list) {
    IrInstr *choice = ir_switch(&e->ir, list, 2);
    IrBlock *no = ir_constructor_arm(&e->ir, choice, 0, e->nil);
    return (Branches){.yes = ir_constructor_arm(&e->ir, choice, 1, e->cons), .no = no};
}

static IrValue *integer(Emitter *e, int64_t number) { return ir_integer(e->ir.program, number); }

static IrValue *binary(Emitter *e, Primitive primitive, IrValue *left, IrValue *right) {
    return ir_primitive(&e->ir, primitive, (IrValue *[]){left, right});
}

// Stops the program in the `no` branch, and carries on in the other.
static void insist(Emitter *e, Branches branches, const char *complaint) {
    IrValue *message = ir_string(e->ir.program, symbol_of(e->ir.program->symbols, complaint));
    ir_begin(&e->ir, branches.no);
    ir_primitive(&e->ir, PRIM_FAIL, &message);
    ir_unreachable(&e->ir);
    ir_begin(&e->ir, branches.yes);
}

// A wrapped sum lies on the wrong side of its left operand, given the sign of the right one.
static IrValue *sum_fits(Emitter *e, bool adds, IrValue *left, IrValue *right, IrValue *sum) {
    IrValue *is_as_for_positive = binary(e, adds ? PRIM_GE : PRIM_LE, sum, left);
    if (right->kind == IR_INTEGER && right->integer >= 0) return is_as_for_positive;
    return binary(e, PRIM_EQ, is_as_for_positive, binary(e, PRIM_GE, right, integer(e, 0)));
}

static IrValue *emit_sum(Emitter *e, Primitive primitive, IrValue *left, IrValue *right) {
    bool adds = primitive == PRIM_ADD;
    if (adds && left->kind == IR_INTEGER && right->kind != IR_INTEGER)
        return emit_sum(e, primitive, right, left);
    IrValue *sum = binary(e, primitive, left, right);
    insist(e, algeff_emit_branch(e, sum_fits(e, adds, left, right, sum)), ALGEFF_OVERFLOW);
    return sum;
}

static void jump_with(Emitter *e, IrBlock *label, IrValue *value) {
    ir_jump(&e->ir, label, &value, 1);
}

static IrValue *immediate_at(Emitter *e, IrBlock *label) {
    ir_begin(&e->ir, label);
    label->params[0]->rep = REP_IMM;
    return label->params[0];
}

// Only large factors pay for a call.
static IrValue *emit_product(Emitter *e, IrValue *left, IrValue *right) {
    IrValue *bias = integer(e, (int64_t)1 << (SMALL_FACTOR_BITS - 1));
    IrValue *biased = binary(e, PRIM_ADD, left, bias);
    IrValue *both = binary(e, PRIM_OR, biased, binary(e, PRIM_ADD, right, bias));
    IrValue *excess = binary(e, PRIM_ASR, both, integer(e, SMALL_FACTOR_BITS));
    IrBlock *after = ir_join(&e->ir, 1);
    Branches are_small = algeff_emit_branch(e, binary(e, PRIM_EQ, excess, integer(e, 0)));
    ir_begin(&e->ir, are_small.yes);
    jump_with(e, after, binary(e, PRIM_MUL, left, right));
    ir_begin(&e->ir, are_small.no);
    jump_with(e, after, binary(e, PRIM_CHECKED_MUL, left, right));
    return immediate_at(e, after);
}

static IrValue *emit_list_test(Emitter *e, IrValue *list, bool answer_for_cons) {
    IrBlock *after = ir_join(&e->ir, 1);
    Branches is_cons = algeff_emit_list_branch(e, list);
    ir_begin(&e->ir, is_cons.yes);
    jump_with(e, after, ir_construct(&e->ir, e->booleans[answer_for_cons], NULL));
    ir_begin(&e->ir, is_cons.no);
    jump_with(e, after, ir_construct(&e->ir, e->booleans[!answer_for_cons], NULL));
    return immediate_at(e, after);
}

static IrValue *emit_field(Emitter *e, IrValue *list, uint32_t index, const char *complaint) {
    insist(e, algeff_emit_list_branch(e, list), complaint);
    return ir_field(&e->ir, list, e->cons, index);
}

IrValue *algeff_emit_builtin(Emitter *e, Builtin builtin, IrValue *const *operands) {
    switch (builtin) {
    case BUILTIN_ADD: return emit_sum(e, PRIM_ADD, operands[0], operands[1]);
    case BUILTIN_SUB: return emit_sum(e, PRIM_SUB, operands[0], operands[1]);
    case BUILTIN_MUL: return emit_product(e, operands[0], operands[1]);
    case BUILTIN_EQ: return ir_primitive(&e->ir, PRIM_EQ, operands);
    case BUILTIN_LE: return ir_primitive(&e->ir, PRIM_LE, operands);
    case BUILTIN_GE: return ir_primitive(&e->ir, PRIM_GE, operands);
    case BUILTIN_NIL: return ir_construct(&e->ir, e->nil, NULL);
    case BUILTIN_CONS: return ir_construct(&e->ir, e->cons, operands);
    case BUILTIN_HEAD: return emit_field(e, operands[0], 0, ALGEFF_NO_HEAD);
    case BUILTIN_TAIL: return emit_field(e, operands[0], 1, ALGEFF_NO_TAIL);
    case BUILTIN_IS_NIL: return emit_list_test(e, operands[0], false);
    case BUILTIN_IS_CONS: return emit_list_test(e, operands[0], true);
    case BUILTIN_COUNT: break;
    }
    internal_error("no such builtin");
}
