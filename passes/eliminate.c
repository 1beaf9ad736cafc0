// eliminate.c: replace a handler that is wholly known with jumps and variables.
//
//     r = install(s0) { body(i): ... }       join exit(r): rest
//     rest                             =>    ...
//
// This applies once every clause has been inlined, none captures, and only the body's own
// function mentions the instance. An abort becomes its code and a jump to `exit`. The state is
// passed to each label in the body, so it lives in the frame, and is copied with the frame just
// as a slot is. Needs: a census.
#include "ir/origins.h"
#include "ir/rewrite.h"
#include "passes/explain.h"
#include "passes/pass.h"

typedef struct {
    IrValue *values[IR_MAX_ARITY];
} State;

typedef struct {
    IrProgram *program;
    IrInstrs handlers; // inner ones first
    const IrInstr *handler;
    const IrValue *instance;
    uint32_t state_count, local_uses;
    IrBlock *exit;
    IrSubstitution loads; // each is replaced with the value that its slot holds there
} Eliminator;

static bool is_on_instance(const Eliminator *e, const IrInstr *instr) {
    return instr->arg_count && instr->args[0] == e->instance;
}

static void count_local_use(IrInstr *instr, void *context) {
    Eliminator *e = context;
    e->local_uses += ir_uses_only_mark(instr) && is_on_instance(e, instr);
}

static void thread_state(Eliminator *e, IrBlock *block, State state);

static void thread_label(Eliminator *e, IrBlock *label) {
    State state = {0};
    for (uint32_t i = 0; i < e->state_count; i++)
        state.values[i] = ir_variable(e->program, NULL, REP_ANY);
    ir_add_params(e->program, label, state.values, e->state_count);
    thread_state(e, label, state);
}

static void note_inlined(const Eliminator *e, IrInstr *instr, const IrSignature *under) {
    if (instr->result)
        instr->origin = ir_inlined_origin(e->program, instr->origin, e->handler->span,
                                          e->handler->origin, under);
}

static void note_outside_handler(IrInstr *instr, void *eliminator) {
    note_inlined(eliminator, instr, NULL);
}

static void inline_abort(Eliminator *e, IrInstr *abort) {
    IrBlock *outside = abort->blocks[0];
    ir_walk_locally(outside, note_outside_handler, e);
    ir_redirect_returns(outside, e->exit);
    *ir_overwrite(e->program, abort).place = outside->first;
}

static void access_state(Eliminator *e, IrInstr *instr, State *state) {
    IrValue **slot = &state->values[instr->index];
    if (instr->op == IR_GET_STATE) {
        ir_replace(&e->loads, instr->result, ir_sharpen(*slot, instr->result->rep));
    } else {
        *slot = ir_replaced(&e->loads, instr->args[1]);
    }
    ir_remove(instr);
}

static void thread_state(Eliminator *e, IrBlock *block, State state) {
    ir_each_instr (instr, block) {
        note_inlined(e, instr, e->handler->signature);
        if (instr->op == IR_JUMP || instr->op == IR_LOOP)
            ir_add_args(e->program, instr, state.values, e->state_count);
        if (instr->op == IR_JOIN || instr->op == IR_LOOP) {
            thread_label(e, instr->blocks[0]);
        } else if (instr->op == IR_SWITCH) {
            ir_each_block (arm, instr) thread_state(e, arm, state);
        } else if (instr->op == IR_RETURN) {
            instr->op = IR_JUMP;
            instr->target = e->exit;
        } else if (instr->op == IR_ABORT && is_on_instance(e, instr)) {
            inline_abort(e, instr);
            return;
        } else if (is_on_instance(e, instr)) {
            access_state(e, instr, &state);
        }
    }
}

static void eliminate(Eliminator *e, IrInstr *handler) {
    IrBlock *body = handler->blocks[INSTALL_BODY];
    e->handler = handler;
    e->state_count = handler->arg_count;
    e->exit = ir_block(e->program, BLOCK_LABEL, 1, handler->span);
    e->exit->params[0] = handler->result;
    e->exit->first = handler->next;
    handler->result->definition = NULL;

    State initial = {0};
    ir_each_arg (value, handler) initial.values[value_index] = value;
    thread_state(e, body, initial);
    ir_substitute(&e->loads, body);
    *handler = (IrInstr){IR_JOIN, .span = handler->span, .blocks = handler->blocks,
                         .block_count = 1, .next = body->first};
    handler->blocks[0] = e->exit;
}

static void collect(IrInstr *instr, void *context) {
    Eliminator *e = context;
    if (instr->op == IR_INSTALL) vec_push(&e->program->arena, &e->handlers, instr);
}

PassResult eliminate_handlers(PassContext *context) {
    Eliminator e = {.program = context->program, .loads.arena = &context->program->arena};
    bool has_changed = false;
    ir_walk(e.program->main, collect, &e);
    vec_each (handler, &e.handlers) {
        if (handler->block_count > INSTALL_CLAUSES) continue;
        e.instance = handler->blocks[INSTALL_BODY]->params[0];
        e.local_uses = 0;
        ir_walk_locally(handler->blocks[INSTALL_BODY], count_local_use, &e);
        if (e.local_uses != e.instance->uses) continue;
        explain_fate(context->explanation, handler, FATE_ELIMINATED);
        eliminate(&e, handler);
        has_changed = true;
    }
    return pass_progress(has_changed);
}
