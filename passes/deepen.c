// deepen.c: make a shallow handler deep, if it only ever installs itself again.
//
//     fn f(s, action):                             fn f(s, action):
//       shallow handle action() with         =>      handle(s) action() with
//         op(x, k): ... f(t, fn(): k(v)) ...           op(x, k, s): ... k(v, t) ...
//
// Running `k(v)` under a new copy of the handler is what a deep resumption does, and the arguments
// that change are the handler's state. The clauses can then run in place like any others.
//
// Every use of every resumption must have that form, or be `f(t, k)`, which resumes with unit. The
// clauses must not mention `action`, which would differ for each copy, and `v` may be computed only
// by total and silent code, since that now runs before the handler is back.
#include <string.h>

#include "ir/rewrite.h"
#include "passes/pass.h"

enum { LARGEST_THUNK = 32 };

typedef struct {
    IrProgram *program;
    IrSubstitution state; // a clause's own parameter for each of the function's
    bool has_changed;

    const IrBlock *function;
    const IrInstr *run; // the call of the action
    uint32_t action;    // its place among the parameters
    const IrValue *resumption;
    IrInstrs reinstalls; // calls of the function on this resumption
} Deepener;

// The call of the resumption that the thunk ends with, if it does nothing else that matters.
static IrInstr *resume_in(const Deepener *d, const IrValue *thunk) {
    const IrBlock *function = thunk->function;
    if (!function || thunk->uses != 1 || function->param_count != 1 || function->params[0]->uses ||
        thunk->definition->block_count != 1 || function->size > LARGEST_THUNK)
        return NULL;
    IrInstr *instr = function->first;
    while (ir_is_movable(instr)) instr = instr->next;
    bool resumes = instr->op == IR_CALL && instr->args[0] == d->resumption && instr->arg_count == 2;
    return resumes && ir_is_tail_call(instr) ? instr : NULL;
}

static void find_reinstall(IrInstr *call, void *context) {
    Deepener *d = context;
    if (call->op != IR_CALL || call->args[0] != d->function->self ||
        call->arg_count != d->function->param_count + 1)
        return;
    const IrValue *action = call->args[1 + d->action];
    if (action == d->resumption || resume_in(d, action))
        vec_push(&d->program->arena, &d->reinstalls, call);
}

// Each reinstall accounts for one use of the resumption, so they are all its uses if as many.
static bool only_reinstalls(Deepener *d, IrBlock *clause) {
    d->resumption = clause->params[clause->param_count - 1];
    d->reinstalls.count = 0;
    ir_walk(clause, find_reinstall, d);
    return d->reinstalls.count == d->resumption->uses;
}

static void resume_directly(Deepener *d, IrInstr *call) {
    IrValue *action = call->args[1 + d->action], *value = d->run->args[1];
    memmove(call->args + 2, call->args + 1, d->action * sizeof(IrValue *));
    call->args[0] = (IrValue *)d->resumption;
    call->args[1] = value;
    if (action == d->resumption) return;

    // The thunk's code takes the place of its definition.
    IrInstr *resume = resume_in(d, action), *definition = action->definition;
    call->args[1] = resume->args[1];
    *resume = (IrInstr){.op = IR_NOTHING, .next = definition->next};
    *definition = (IrInstr){.op = IR_NOTHING, .next = action->function->first};
}

static void add_state(Deepener *d, IrBlock *clause) {
    ir_each_param (param, d->function) {
        if (param_index == d->action) continue;
        IrValue *own = ir_variable(d->program, param->name, param->rep);
        ir_add_params(d->program, clause, &own, 1);
        ir_replace(&d->state, param, own);
    }
    ir_substitute(&d->state, clause);
}

// Whether the handler's body is only a call of a parameter, which has no other use, on a constant.
static bool finds_action(Deepener *d, const IrInstr *handler) {
    const IrInstr *run = d->run = handler->blocks[HANDLE_BODY]->first;
    if (run->op != IR_CALL || !ir_is_tail_call(run) || run->arg_count != 2) return false;
    if (ir_is_variable(run->args[1]) || run->args[0]->uses != 1) return false;
    ir_each_param (param, d->function) {
        d->action = param_index;
        if (param == run->args[0]) return true;
    }
    return false;
}

// A function that gave a handler as a value is, once flattened, a call of that handler on its last
// parameter. This puts the handler's code in its place.
static void open_handler_value(Deepener *d, IrBlock *function) {
    const IrInstr *group = function->first, *call = group->next;
    if (group->op != IR_FUNCTIONS || group->block_count != 1) return;
    IrBlock *value = group->blocks[0];
    if (value->first->op != IR_HANDLE || !value->first->signature->is_shallow) return;
    if (call->op != IR_CALL || !ir_is_tail_call(call) || call->args[0] != value->self) return;
    IrValue **last = &function->params[function->param_count - 1];
    if (value->self->uses != 1 || value->param_count != 1 || call->arg_count != 2) return;
    if (call->args[1] != *last || (*last)->uses != 1) return;
    *last = value->params[0];
    function->first = value->first;
    d->has_changed = true;
}

static void deepen(Deepener *d, IrBlock *function) {
    open_handler_value(d, function);
    IrInstr *handler = function->first;
    if (handler->op != IR_HANDLE || !handler->signature->is_shallow || !ir_is_returned(handler))
        return;
    d->function = function;
    if (function->param_count == IR_MAX_ARITY || !finds_action(d, handler)) return;
    for (uint32_t i = HANDLE_CLAUSES; i < handler->block_count; i++)
        if (!only_reinstalls(d, handler->blocks[i])) return;

    for (uint32_t i = HANDLE_CLAUSES; i < handler->block_count; i++) {
        only_reinstalls(d, handler->blocks[i]);
        vec_each (call, &d->reinstalls) resume_directly(d, call);
    }
    for (uint32_t i = HANDLE_RETURN; i < handler->block_count; i++)
        add_state(d, handler->blocks[i]);
    ir_each_param (param, function) {
        ir_replace(&d->state, param, NULL);
        if (param_index != d->action) ir_add_args(d->program, handler, &param, 1);
    }
    IrSignature *deep = arena_copy(d->program->lasting, handler->signature, sizeof *deep);
    deep->is_shallow = false;
    handler->signature = deep;
    d->has_changed = true;
}

static void visit(IrInstr *instr, void *deepener) {
    if (instr->op != IR_FUNCTIONS) return;
    ir_each_block (function, instr) deepen(deepener, function);
}

PassResult deepen_handlers(PassContext *context) {
    Deepener d = {.program = context->program, .state.arena = &context->program->arena};
    ir_walk(d.program->main, visit, &d);
    return (PassResult){.spoils_census = d.has_changed};
}
