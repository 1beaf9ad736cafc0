// borrow.c: find the parameters that a function or label need not own.
//
// A borrowed parameter costs no counting, but its object can be neither reused nor freed early.
// So a value is *wanted* if it, or a field of it, is stored, passed to unknown code or updated, or
// if its cell could be reused; a wanted parameter is owned. A label also owns a parameter when
// some jump passes an owned value. So does a function when a tail call does, because a drop after
// the call would make it no tail call, unless no chain of tail calls can pass through there twice.
//
// Constants and globals, and their parts, are never freed or reused. A parameter that only they
// reach is borrowed even if it is wanted, or a walk down a constant list would copy each cell.
#include "ir/ownership.h"
#include "passes/pass.h"

typedef struct {
    IrValues makes_wanted; // if this is wanted, so are these
    IrValues makes_owned;  // if this is owned, so are these
    IrValues reaches;      // the parameters that it is passed to, and its fields
    bool is_wanted, is_owned;
    bool may_die;
} Node;

typedef struct {
    IrBlocks tail_callers;
    uint32_t open_tail_calls; // not yet shown to end
    bool is_called;
} Callee;

typedef struct {
    Arena arena;
    Node *nodes;     // by variable
    Callee *callees; // by block
    IrValues wanted, owned, params;
    IrBlock *function;
    uint64_t built_sizes; // by the current function, a bit each
} Inference;

static void own(Inference *in, IrValue *value) {
    if (!ir_is_counted(value) || in->nodes[value->id].is_owned) return;
    in->nodes[value->id].is_owned = true;
    vec_push(&in->arena, &in->owned, value);
}

static void want(Inference *in, IrValue *value) {
    if (!ir_is_counted(value) || in->nodes[value->id].is_wanted) return;
    in->nodes[value->id].is_wanted = true;
    vec_push(&in->arena, &in->wanted, value);
}

// A body with a fiber of its own can outlive its caller, so it borrows nothing.
static bool may_lend(const IrInstr *instr) {
    return instr->op == IR_CALL_DIRECT ||
           (instr->op == IR_ENTER && !instr->args[0]->definition->layout->captures);
}

static void survey_calls(IrInstr *instr, void *context) {
    Inference *in = context;
    // Resumptions are also called as closures, so `resume` has callers that are not seen.
    if (may_lend(instr) && instr->target->first->op != IR_RESUME)
        in->callees[instr->target->id].is_called = true;
    if (!ir_is_tail_call(instr) && instr->op != IR_RESUME && instr->op != IR_ABORT) return;
    in->callees[in->function->id].open_tail_calls++;
    if (instr->op == IR_CALL_DIRECT)
        vec_push(&in->arena, &in->callees[instr->target->id].tail_callers, in->function);
}

// Leaves `open_tail_calls` at zero in the functions all of whose chains of tail calls end.
static void close_tail_chains(Inference *in, const IrProgram *program) {
    IrBlocks closed = {0};
    vec_each (function, &program->functions)
        if (in->callees[function->id].open_tail_calls == 0) vec_push(&in->arena, &closed, function);
    vec_each (function, &closed)
        vec_each (caller, &in->callees[function->id].tail_callers)
            if (--in->callees[caller->id].open_tail_calls == 0)
                vec_push(&in->arena, &closed, caller);
}

static uint64_t size_bit(const IrConstructor *constructor) {
    return constructor->arity < 64 ? (uint64_t)1 << constructor->arity : 0;
}

static void survey_sizes(IrInstr *instr, void *context) {
    Inference *in = context;
    if (instr->op == IR_CONSTRUCT) in->built_sizes |= size_bit(instr->constructor);
}

// A handler's clause takes the place of its ENTER, and may go on to any tail call.
static bool may_recur_in_tail(const Inference *in, const IrInstr *call) {
    return ir_is_tail_call(call) &&
           (call->op == IR_ENTER || in->callees[call->target->id].open_tail_calls);
}

static void pass_args(Inference *in, const IrInstr *instr, const IrBlock *receiver) {
    bool must_hand_over = !may_lend(instr) || may_recur_in_tail(in, instr);
    ir_each_arg (arg, instr) {
        IrValue *param = receiver->params[arg_index];
        if (!ir_is_counted(arg) || !ir_is_counted(param)) continue;
        vec_push(&in->arena, &in->nodes[param->id].makes_wanted, arg);
        vec_push(&in->arena, &in->nodes[arg->id].reaches, param);
        if (must_hand_over) vec_push(&in->arena, &in->nodes[arg->id].makes_owned, param);
    }
}

static void constrain_field(Inference *in, const IrInstr *load) {
    IrValue *object = load->args[0];
    if (!ir_is_counted(object)) return;
    vec_push(&in->arena, &in->nodes[load->result->id].makes_wanted, object);
    vec_push(&in->arena, &in->nodes[object->id].makes_owned, load->result);
    vec_push(&in->arena, &in->nodes[object->id].reaches, load->result);
    if (in->built_sizes & size_bit(load->constructor)) want(in, object);
}

static void constrain(IrInstr *instr, void *context) {
    Inference *in = context;
    if (instr->op == IR_JOIN || instr->op == IR_LOOP)
        ir_each_param (param, instr->blocks[0]) vec_push(&in->arena, &in->params, param);
    if (instr->op != IR_FIELD && instr->op != IR_GET_GLOBAL && instr->op != IR_CLAUSE_VALUE)
        ir_each_result (result, instr) own(in, result);
    if (instr->op == IR_FIELD) {
        constrain_field(in, instr);
    } else if (instr->op == IR_LOOP) {
        pass_args(in, instr, instr->blocks[0]);
    } else if (instr->op == IR_JUMP || may_lend(instr)) {
        pass_args(in, instr, instr->target);
    } else {
        ir_each_arg (arg, instr) {
            // Merely looking a field up is no reason to own what holds it.
            bool is_looked_up = instr->op == IR_RETURN && ir_made_by(arg, IR_FIELD);
            if (ir_consumes(instr, arg_index) && !is_looked_up) want(in, arg);
        }
    }
}

static void constrain_function(Inference *in, IrBlock *function) {
    ir_each_param (param, function) {
        vec_push(&in->arena, &in->params, param);
        if (!in->callees[function->id].is_called) own(in, param);
    }
    in->built_sizes = 0;
    ir_walk(function, survey_sizes, in);
    ir_walk(function, constrain, in);
}

// So far, what is owned is what calls and constructors give, and the arguments of unknown callers.
static void find_mortals(Inference *in) {
    IrValues pending = {0};
    vec_each (value, &in->owned) vec_push(&in->arena, &pending, value);
    while (pending.count) {
        Node *node = &in->nodes[vec_pop(&pending)->id];
        if (node->may_die) continue;
        node->may_die = true;
        vec_each (other, &node->reaches) vec_push(&in->arena, &pending, other);
    }
}

PassResult infer_borrowing(PassContext *context) {
    IrProgram *program = context->program;
    Inference in = {0};
    in.nodes = arena_array(&in.arena, Node, program->value_count);
    in.callees = arena_array(&in.arena, Callee, program->block_count);
    vec_each (function, &program->functions) {
        in.function = function;
        ir_walk(function, survey_calls, &in);
    }
    close_tail_chains(&in, program);
    vec_each (function, &program->functions) constrain_function(&in, function);

    find_mortals(&in);
    vec_each (value, &in.wanted)
        vec_each (other, &in.nodes[value->id].makes_wanted) want(&in, other);
    vec_each (param, &in.params)
        if (in.nodes[param->id].is_wanted && in.nodes[param->id].may_die) own(&in, param);
    vec_each (value, &in.owned)
        vec_each (other, &in.nodes[value->id].makes_owned) own(&in, other);
    vec_each (param, &in.params)
        param->is_borrowed = ir_is_counted(param) && !in.nodes[param->id].is_owned;
    arena_free(&in.arena);
    return (PassResult){0};
}
