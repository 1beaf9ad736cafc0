// resolve.c: make a searching handler a labelled one once no search can find it.
//
// The simplifier turns the raises that are known to reach a handler into operations on its
// instance. When nothing else that the body runs can raise one of its effects, the handler need
// not be found, and may then be eliminated.
#include "ir/raises.h"
#include "passes/pass.h"

typedef struct {
    IrProgram *program;
    bool has_changed;
} Resolver;

static void relabel_perform(IrInstr *instr, void *context) {
    const IrInstr *handler = context;
    if (instr->op == IR_PERFORM && instr->args[0] == handler->blocks[0]->params[0])
        instr->signature = handler->signature;
}

static void resolve(IrInstr *handler, void *context) {
    Resolver *r = context;
    bool is_handler = handler->op == IR_HANDLE || handler->op == IR_INSTALL;
    if (!is_handler || !handler->signature->effects || ir_may_be_searched_for(handler)) return;
    IrSignature *labelled = arena_copy(r->program->lasting, handler->signature, sizeof *labelled);
    labelled->effects = NULL;
    handler->signature = labelled;
    ir_walk(handler->blocks[0], relabel_perform, handler);
    r->has_changed = true;
}

PassResult resolve_handlers(PassContext *context) {
    Resolver resolver = {.program = context->program};
    if (resolver.program->effect_count) ir_walk(resolver.program->main, resolve, &resolver);
    return pass_progress(resolver.has_changed);
}
