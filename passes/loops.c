// loops.c: turn a function's tail calls of itself into jumps.
//
// A function that has no other recursion can then be inlined, which specialises its loop for the
// closures and handlers of each caller.
#include "ir/rewrite.h"
#include "passes/pass.h"

typedef struct {
    IrProgram *program;
    IrBlock *function;
    IrInstrs self_calls;
    bool has_changed;
} Looper;

static void find_self_call(IrInstr *instr, void *context) {
    Looper *l = context;
    if (instr->op == IR_CALL && instr->args[0] == l->function->self &&
        instr->arg_count == l->function->param_count + 1 && ir_is_tail_call(instr))
        vec_push(&l->program->arena, &l->self_calls, instr);
}

static void make_loop(Looper *l, IrBlock *function) {
    l->function = function;
    l->self_calls.count = 0;
    ir_walk_locally(function, find_self_call, l);
    if (l->self_calls.count == 0) return;
    IrBlock *loop = ir_wrap_in_loop(l->program, function, NULL, 0);
    vec_each (call, &l->self_calls) {
        IrValue **args = call->args + 1;
        IrBuilder b = ir_overwrite(l->program, call);
        ir_jump(&b, loop, args, loop->param_count);
    }
    l->has_changed = true;
}

static void visit(IrInstr *instr, void *looper) {
    if (instr->op != IR_FUNCTIONS) return;
    ir_each_block (function, instr)
        if (function->is_recursive) make_loop(looper, function);
}

PassResult make_loops(PassContext *context) {
    Looper looper = {.program = context->program};
    ir_walk(context->program->main, visit, &looper);
    return pass_progress(looper.has_changed);
}
