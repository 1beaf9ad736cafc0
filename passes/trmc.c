// trmc.c: tail recursion modulo constructor.
//
//     r = call self(xs)                  c = new Cons(y, _)
//     c = new Cons(y, r)         =>      put c in the pending hole, or make it the root
//     return c                           jump again(xs, root, the hole in c)
//
// The result is built from the outside in, in constant stack. A frame in that state must never be
// copied, since both copies would fill one hole, so a function that could be captured is left
// alone. An abort is harmless: a hole holds an immediate until it is filled. Needs: a census.
#include "ir/reach.h"
#include "ir/rewrite.h"
#include "passes/pass.h"

typedef struct {
    IrProgram *program;
    IrBlock *function, *loop;
    IrValue *root, *hole; // both are 0 until something is pending
} Recursion;

// The constructor that takes the result of a self call and is returned, or NULL.
static IrInstr *constructor_around(const IrBlock *function, const IrInstr *call) {
    if (call->op != IR_CALL_DIRECT || call->target != function || call->result->uses != 1)
        return NULL;
    IrInstr *last = call->next;
    for (; last->next && last->next->next; last = last->next) {
        if (!ir_is_movable(last) && last->op != IR_GET_GLOBAL) return NULL;
        ir_each_arg (arg, last)
            if (arg == call->result) return NULL;
    }
    if (last->op != IR_CONSTRUCT || !ir_is_returned(last)) return NULL;
    ir_each_arg (arg, last)
        if (arg == call->result) return last;
    return NULL;
}

static bool has_candidate(const IrBlock *function, const IrBlock *block) {
    ir_each_instr (instr, block) {
        if (constructor_around(function, instr)) return true;
        ir_each_block (inner, instr)
            if (has_candidate(function, inner)) return true;
    }
    return false;
}

// Returns the arm for when nothing is pending, and leaves the builder in the other.
static IrBlock *test_pending(const Recursion *r, IrBuilder *b) {
    IrInstr *choice = ir_switch(b, r->root, 2);
    ir_begin(b, ir_default_arm(b, choice));
    return ir_integer_arm(b, choice, 0, 0);
}

static void fill(const Recursion *r, IrBuilder *b, IrValue *value) {
    ir_emit_on(b, IR_FILL, r->hole, &value, 1);
}

static void go_round(const Recursion *r, IrBuilder *b, const IrInstr *call, IrValue *root,
                     IrValue *hole) {
    IrInstr *jump = ir_emit(b, IR_JUMP, call->args, call->arg_count);
    jump->target = r->loop;
    ir_add_args(r->program, jump, (IrValue *[]){root, hole}, 2);
}

static void rewrite_recursion(const Recursion *r, IrInstr *call, IrInstr *construct) {
    IrInstr old = *call;
    uint32_t index = 0;
    while (construct->args[index] != call->result) index++;
    construct->args[index] = ir_integer(r->program, 0);
    ir_remove(call);

    IrBuilder b = ir_builder_for(r->program, &construct->next, &old);
    IrValue *hole = ir_load(&b, IR_HOLE, construct->result, index, REP_IMM);
    IrBlock *first = test_pending(r, &b);
    fill(r, &b, construct->result);
    go_round(r, &b, &old, r->root, hole);
    ir_begin(&b, first);
    go_round(r, &b, &old, construct->result, hole);
}

// With nothing pending the old exit stays, so a tail call remains one.
static void rewrite_exit(const Recursion *r, IrInstr *exit) {
    IrInstr *old = arena_copy(&r->program->arena, exit, sizeof *exit);
    IrBuilder b = ir_overwrite(r->program, exit);
    test_pending(r, &b)->first = old;
    if (old->op == IR_RETURN) {
        fill(r, &b, old->args[0]);
    } else {
        old->result->definition = old;
        IrInstr *again = ir_emit(&b, old->op, old->args, old->arg_count);
        ir_copy_details(again, old);
        fill(r, &b, ir_define(&b, again, old->result->rep));
    }
    ir_return(&b, r->root);
}

static void rewrite(const Recursion *r, IrBlock *block) {
    ir_each_instr (instr, block) {
        IrInstr *construct = constructor_around(r->function, instr);
        if (construct) {
            rewrite_recursion(r, instr, construct);
            return;
        }
        if (instr->op == IR_RETURN || ir_is_tail_call(instr)) {
            rewrite_exit(r, instr);
            return;
        }
        ir_each_block (inner, instr) rewrite(r, inner);
    }
}

static void make_loop(IrProgram *program, IrBlock *function) {
    IrValue *nothing = ir_integer(program, 0);
    IrBlock *loop = ir_wrap_in_loop(program, function, (IrValue *[]){nothing, nothing}, 2);
    Recursion r = {program, function, loop, loop->params[loop->param_count - 2],
                   loop->params[loop->param_count - 1]};
    r.root->name = symbol_of(program->symbols, "root");
    r.hole->name = symbol_of(program->symbols, "hole");
    r.hole->rep = REP_IMM;
    rewrite(&r, loop);
}

static bool is_capture(const IrInstr *instr) { return instr->op == IR_CAPTURE; }

static bool may_capture(const IrInstr *instr) {
    return is_capture(instr) || instr->op == IR_CALL || instr->op == IR_PERFORM ||
           instr->op == IR_RESUME;
}

PassResult recur_modulo_constructor(PassContext *context) {
    IrProgram *program = context->program;
    Arena arena = {0};
    const bool *captures = ir_find_reaching(program, &arena, is_capture);
    const bool *may_be_captured = ir_find_reaching(program, &arena, may_capture);
    bool anything_captures = program->is_open, has_changed = false;
    vec_each (function, &program->functions) anything_captures |= captures[function->id];
    vec_each (function, &program->functions) {
        if (anything_captures && may_be_captured[function->id]) continue;
        if (function->later_result_count || !has_candidate(function, function)) continue;
        make_loop(program, function);
        has_changed = true;
    }
    arena_free(&arena);
    return (PassResult){.spoils_census = has_changed};
}
