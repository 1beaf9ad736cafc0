#include "passes/close/support.h"

IrBlock *add_function(IrProgram *program, const Symbol *name, uint32_t param_count, Span span) {
    IrBlock *function = ir_block(program, BLOCK_FUNCTION, param_count, span);
    function->name = name;
    vec_push(&program->arena, &program->functions, function);
    return function;
}

// To counting, a closure is a constructor whose first field, its code, is an immediate.
void load_captured(IrBuilder *b, IrBlock *entry, IrValue **values, uint32_t count) {
    IrValue *closure = ir_variable(b->program, symbol_of(b->program->symbols, "closure"), REP_PTR);
    IrConstructor *shape = arena_new(b->program->lasting, IrConstructor);
    shape->arity = 1 + count;
    ir_add_params(b->program, entry, &closure, 1);
    for (uint32_t i = 0; i < count; i++) values[i] = ir_field(b, closure, shape, 1 + i);
}

IrValue *make_closure(IrBuilder *b, IrBlock *entry, IrValue *const *captured, uint32_t count) {
    IrInstr *closure = ir_emit(b, IR_CLOSURE, captured, count);
    closure->target = entry;
    return ir_define(b, closure, REP_PTR);
}

static IrBlock *begin_function(IrBuilder *b, const char *name, uint32_t param_count) {
    IrBlock *function =
        add_function(b->program, symbol_of(b->program->symbols, name), param_count, b->span);
    ir_begin(b, function);
    return function;
}

void add_resume_function(IrProgram *program) {
    IrBuilder b = {.program = program};
    IrBlock *resume = program->support.resume = begin_function(&b, "resume", 2);
    ir_emit_on(&b, IR_RESUME, resume->params[1], resume->params, 1);
}

// The code of a closure that holds a function of `arity` parameters and its first argument.
static IrBlock *add_partial(IrBuilder *b, uint32_t arity) {
    IrBlock *partial = begin_function(b, "partial", arity - 1);
    IrValue *values[IR_MAX_ARITY + 1];
    load_captured(b, partial, values, 2);
    for (uint32_t i = 1; i < arity; i++) values[1 + i] = partial->params[i - 1];
    ir_return(b, ir_call(b, values[0], values + 1, arity));
    return partial;
}

// The closure comes after the arguments. Returns a switch on its arity.
static IrInstr *begin_mismatch(IrBuilder *b, uint32_t count, uint32_t arm_count) {
    IrBlock *mismatch = b->program->support.mismatch[count] = begin_function(b, "curry", count + 1);
    mismatch->params[count]->rep = REP_PTR;
    return ir_switch(b, ir_load(b, IR_ARITY, mismatch->params[count], 0, REP_IMM), arm_count);
}

static void add_mismatch_of_one(IrBuilder *b, uint32_t largest_arity) {
    IrInstr *choice = begin_mismatch(b, 1, largest_arity - 1);
    IrValue **params = b->program->support.mismatch[1]->params;
    for (uint32_t arity = 2; arity <= largest_arity; arity++) {
        IrBlock *partial = add_partial(b, arity);
        ir_begin(b, ir_integer_arm(b, choice, arity - 2, arity));
        ir_return(b, make_closure(b, partial, (IrValue *[]){params[1], params[0]}, 2));
    }
}

// Gives the closure as many arguments as it takes, or one if it takes more than there are.
static void add_mismatch_of_many(IrBuilder *b, uint32_t count) {
    IrInstr *choice = begin_mismatch(b, count, count - 1);
    IrValue **params = b->program->support.mismatch[count]->params;
    for (uint32_t taken = count - 1; taken > 0; taken--) {
        ir_begin(b, taken == 1 ? ir_default_arm(b, choice)
                               : ir_integer_arm(b, choice, count - 1 - taken, taken));
        IrValue *rest = ir_call(b, params[count], params, taken);
        rest->rep = REP_PTR;
        ir_return(b, ir_call(b, rest, params + taken, count - taken));
    }
}

void add_currying_functions(IrProgram *program, uint32_t largest_arity) {
    IrBuilder b = {.program = program};
    if (largest_arity >= 2) add_mismatch_of_one(&b, largest_arity);
    for (uint32_t count = 2; count <= largest_arity; count++) add_mismatch_of_many(&b, count);
}
