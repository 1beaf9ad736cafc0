// unroll_loops.c: repeat the body of a tiny loop, so that it does several steps a turn.
//
//     loop l(i): t = test(i); switch t: True => done
//                                       False => j = step(i); jump l(j)
//
// Before the jump come copies of the test and the step. When a copy's test says that the loop is
// done it jumps to the top, which finds the same, so the exit is not copied. The simplifier then
// gathers the steps' constants, and the steps no longer wait for each other.
#include "ir/rewrite.h"
#include "passes/pass.h"

enum { LARGEST_BODY = 4, EXTRA_COPIES = 3 };

typedef struct {
    IrProgram *program;
    IrSubstitution copied; // the latest copy of each of a loop's variables
    bool has_changed;
} Unroller;

// The terminator, if only a few pure primitives come before it.
static IrInstr *after_arithmetic(const IrBlock *block, uint32_t *size) {
    IrInstr *instr = block->first;
    for (; instr->next; instr = instr->next)
        if (++*size > LARGEST_BODY || instr->op != IR_PRIMITIVE || !ir_is_movable(instr))
            return NULL;
    return instr;
}

static void copy_arithmetic(IrBuilder *b, IrSubstitution *copied, const IrBlock *block,
                            const IrInstr *end) {
    for (const IrInstr *instr = block->first; instr != end; instr = instr->next) {
        IrValue *args[PRIMITIVE_MAX_ARITY];
        ir_each_arg (arg, instr) args[arg_index] = ir_replaced(copied, arg);
        ir_replace(copied, instr->result, ir_raw_primitive(b, instr->primitive, args));
    }
}

static void unroll(Unroller *u, IrBlock *loop, const IrInstr *choice, IrBlock *step) {
    IrProgram *program = u->program;
    IrSubstitution *copied = &u->copied;
    IrInstr *jump = ir_terminator(step), *copies = NULL;
    IrBuilder b = ir_builder_for(program, &copies, jump);
    IrValue **values = arena_copy(&program->arena, jump->args, jump->arg_count * sizeof(IrValue *));
    int64_t goes_on = step->integer->integer;
    for (int copy = 0; copy < EXTRA_COPIES; copy++) {
        ir_each_param (param, loop) ir_replace(copied, param, values[param_index]);
        copy_arithmetic(&b, copied, loop, choice);
        IrInstr *test = ir_switch(&b, ir_replaced(copied, choice->args[0]), 2);
        ir_begin(&b, ir_integer_arm(&b, test, 0, !goes_on));
        ir_jump(&b, loop, values, loop->param_count);
        ir_begin(&b, ir_integer_arm(&b, test, 1, goes_on));
        copy_arithmetic(&b, copied, step, jump);
        ir_each_arg (arg, jump) values[arg_index] = ir_replaced(copied, arg);
    }
    ir_jump(&b, loop, values, loop->param_count);
    *ir_overwrite(program, jump).place = copies;
    u->has_changed = true;
}

static void visit(IrInstr *instr, void *unroller) {
    if (instr->op != IR_LOOP || instr->blocks[0]->jumps != 1) return;
    IrBlock *loop = instr->blocks[0];
    uint32_t head_size = 0;
    const IrInstr *choice = after_arithmetic(loop, &head_size);
    const IrInstr *test =
        choice && choice->op == IR_SWITCH ? ir_made_by(choice->args[0], IR_PRIMITIVE) : NULL;
    if (!test || !ir_compares_integers(test)) return;
    ir_each_block (arm, choice) {
        uint32_t size = head_size;
        const IrInstr *end = after_arithmetic(arm, &size);
        if (arm->integer && end && end->op == IR_JUMP && end->target == loop)
            unroll(unroller, loop, choice, arm);
    }
}

PassResult unroll_loops(PassContext *context) {
    Unroller u = {.program = context->program, .copied.arena = &context->program->arena};
    ir_walk(u.program->main, visit, &u);
    return (PassResult){.spoils_census = u.has_changed};
}
