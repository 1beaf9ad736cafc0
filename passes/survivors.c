// survivors.c: tells the explanation why each handler that is left could not be eliminated.
#include "passes/explain.h"
#include "passes/pass.h"

static const char *why_kept(const IrInstr *use, const IrInstr *holder) {
    if (use->op == IR_PERFORM) return "the clause of this operation was not inlined";
    if (!ir_uses_only_mark(use))
        return "its instance is passed on here, to code that was not specialised for it";
    if (!holder) return NULL;
    return holder->op == IR_FUNCTIONS
               ? "it is used in this function, which is recursive or was not inlined"
               : "it is used under this handler, which remains";
}

// `holder` is the outermost instruction whose function holds `block`, within the handler's body.
static bool explain_uses(Explanation *e, const IrInstr *handler, const IrBlock *block,
                         const IrInstr *holder) {
    ir_each_instr (instr, block) {
        ir_each_arg (arg, instr) {
            const char *reason =
                arg == handler->blocks[INSTALL_BODY]->params[0] ? why_kept(instr, holder) : NULL;
            if (!reason) continue;
            explain_obstacle(e, handler, NULL,
                             ir_uses_only_mark(instr) && holder ? holder->span : instr->span,
                             reason);
            return true;
        }
        ir_each_block (inner, instr)
            if (explain_uses(e, handler, inner,
                             !holder && inner->kind == BLOCK_FUNCTION ? instr : holder))
                return true;
    }
    return false;
}

typedef struct {
    Explanation *explanation;
    bool *is_captured; // by instance
} Survey;

// A handler that captures has its reasons with its clauses. The walk meets its captures first.
static void explain_handler(IrInstr *instr, void *context) {
    const Survey *s = context;
    if (instr->op == IR_CAPTURE) s->is_captured[instr->args[0]->id] = true;
    if (instr->op != IR_INSTALL) return;
    ir_each_block (function, instr)
        if (s->is_captured[function->params[0]->id]) return;
    explain_uses(s->explanation, instr, instr->blocks[INSTALL_BODY], NULL);
}

void explain_remaining_handlers(const PassContext *context) {
    if (!context->is_enabled[PASS_ELIMINATE]) return;
    IrProgram *program = context->program;
    Survey s = {context->explanation, arena_array(&program->arena, bool, program->value_count)};
    ir_walk(program->main, explain_handler, &s);
}
