// flatten.c: merge curried functions, and curried calls.
//
//     fn f(a): fn g(b): ...; return g        =>    fn f(a, b): ...
//     t = call f(a); b = ...; call t(b)      =>    b = ...; call f(a, b)
//
// Functions and calls of several arguments are curried by definition, so neither side needs to
// know what the other became. A function grows only if the work before its result is cheap, total
// and silent, since each use of a partial call repeats it. A call moves only past such work.
#include "ir/rewrite.h"
#include "passes/pass.h"

enum { CHEAP_INSTRUCTIONS = 16 };

typedef struct {
    IrProgram *program;
    bool has_changed;
} Flattener;

// The least arity of the functions that the block returns after cheap work, or 0.
static uint32_t answered_arity(const IrBlock *block, uint32_t *fuel) {
    const IrInstr *instr = block->first;
    for (; instr->next; instr = instr->next, --*fuel)
        if (*fuel == 0 || !ir_is_movable(instr)) return 0;
    if (instr->op == IR_RETURN)
        return instr->args[0]->function ? instr->args[0]->function->param_count : 0;
    if (instr->op != IR_SWITCH || instr->block_count == 0 || *fuel == 0) return 0;
    --*fuel;
    uint32_t least = IR_MAX_ARITY;
    ir_each_block (arm, instr) {
        uint32_t arity = answered_arity(arm, fuel);
        least = MIN(least, arity);
    }
    return least;
}

static void flatten_function(Flattener *f, IrBlock *function) {
    uint32_t fuel = CHEAP_INSTRUCTIONS, extra = answered_arity(function, &fuel);
    if (extra == 0 || function->param_count + extra > IR_MAX_ARITY) return;
    ir_eta_expand(f->program, function, extra);
    f->has_changed = true;
}

static void merge_call(Flattener *f, IrInstr *first) {
    const IrInstr *obstacle;
    IrInstr *second = ir_next_application(first, &obstacle);
    if (!second || first->arg_count + second->arg_count - 2 > IR_MAX_ARITY) return;
    ir_add_args(f->program, first, second->args + 1, second->arg_count - 1);
    second->args = first->args;
    second->arg_count = first->arg_count;
    second->span = first->span;
    second->origin = first->origin;
    ir_remove(first);
    f->has_changed = true;
}

static void flatten(IrInstr *instr, void *flattener) {
    if (instr->op == IR_CALL) merge_call(flattener, instr);
    if (instr->op == IR_FUNCTIONS)
        ir_each_block (function, instr) flatten_function(flattener, function);
}

PassResult flatten_currying(PassContext *context) {
    Flattener flattener = {.program = context->program};
    ir_walk(context->program->main, flatten, &flattener);
    return pass_progress(flattener.has_changed);
}
