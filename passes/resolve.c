// resolve.c: spare an operation its search where its handler is known.
//
// A deep handler's mark always lies just under its body's frame, so a raise in that frame is an
// operation on its instance. Once nothing else that the body runs can raise one of its effects, no
// search need ever find it: it becomes a labelled handler, and may then be eliminated.
#include "passes/pass.h"

enum { LONGEST_SEARCH = 2000 };

typedef struct {
    IrProgram *program;
    const IrInstr *handler;
    IrValue *instance;
    uint32_t fuel;
    bool has_changed;
} Resolver;

static void resolve_raise(IrInstr *raise, void *context) {
    Resolver *r = context;
    int clause = raise->op == IR_RAISE ? ir_clause_for(r->handler->signature, raise->effect) : -1;
    if (clause < 0) return;
    IrValue **args = raise->args;
    uint32_t count = raise->arg_count;
    raise->op = IR_PERFORM;
    raise->signature = r->handler->signature;
    raise->index = (uint32_t)clause;
    raise->arg_count = 0;
    ir_add_args(r->program, raise, &r->instance, 1);
    ir_add_args(r->program, raise, args, count);
    r->has_changed = true;
}

static bool may_reach(Resolver *r, const IrBlock *block);

// A function's `scratch` is the handler for which it was last searched.
static bool call_may_reach(Resolver *r, const IrInstr *call) {
    IrBlock *function = call->args[0]->function;
    if (!function || call->arg_count > function->param_count + 1) return true;
    if (function->scratch == r->handler) return false;
    function->scratch = (void *)r->handler;
    return may_reach(r, function);
}

// Whether running the block may raise one of the handler's effects inside the handler.
static bool may_reach(Resolver *r, const IrBlock *block) {
    ir_each_instr (instr, block) {
        if (r->fuel == 0) return true;
        r->fuel--;
        if (instr->op == IR_RAISE && ir_clause_for(r->handler->signature, instr->effect) >= 0)
            return true;
        if (instr->op == IR_CALL && call_may_reach(r, instr)) return true;
        bool leaves =
            (instr->op == IR_CAPTURE || instr->op == IR_ABORT) && instr->args[0] == r->instance;
        if (instr->op == IR_FUNCTIONS || leaves) continue;
        ir_each_block (inner, instr)
            if (may_reach(r, inner)) return true;
    }
    return false;
}

static void relabel_perform(IrInstr *instr, void *context) {
    const Resolver *r = context;
    if (instr->op == IR_PERFORM && instr->args[0] == r->instance)
        instr->signature = r->handler->signature;
}

static void resolve(IrInstr *handler, void *context) {
    Resolver *r = context;
    if ((handler->op != IR_HANDLE && handler->op != IR_INSTALL) || !handler->signature->effects)
        return;
    IrBlock *body = handler->blocks[0];
    r->handler = handler;
    r->instance = body->params[0];
    r->fuel = LONGEST_SEARCH;
    if (!handler->signature->is_shallow) ir_walk_locally(body, resolve_raise, r);
    if (may_reach(r, body)) return;
    IrSignature *labelled = arena_copy(r->program->lasting, handler->signature, sizeof *labelled);
    labelled->effects = NULL;
    handler->signature = labelled;
    ir_walk_locally(body, relabel_perform, r);
    r->has_changed = true;
}

static void forget(IrInstr *instr, void *context) {
    (void)context;
    ir_each_block (block, instr) block->scratch = NULL;
}

bool resolve_handlers(PassContext *context) {
    Resolver resolver = {.program = context->program};
    if (resolver.program->effect_count == 0) return false;
    ir_walk(resolver.program->main, resolve, &resolver);
    ir_walk(resolver.program->main, forget, NULL);
    return resolver.has_changed;
}
