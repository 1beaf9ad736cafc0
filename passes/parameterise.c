// parameterise.c: give a state-passing handler its state as parameters.
//
//     f = handle ... with                      r = handle(s0) ... with
//       get(u, k): fn(s): k(s, s)        =>      get(u, k, s): k(s, s)
//     r = f(s0)
//
// If the handler's answer is applied at once, and so is the answer of every resumption, then the
// application always waits just outside the handler, and its arguments may as well be kept in it.
// `k(v)(e)` counts only if `e` is total and silent, since `e` is evaluated after `k(v)` has run.
// Needs: a census, and curried calls merged.
#include "ir/rewrite.h"
#include "passes/explain.h"
#include "passes/pass.h"

enum { MOST_STATE = IR_MAX_ARITY - 1 };

typedef struct {
    PassContext *context;
    const IrInstr *handler;
    const IrValue *resumption;
    uint32_t count; // how many arguments every use so far supplies
    bool has_changed;
} Survey;

static void refuse(Survey *s, const IrInstr *where, const char *reason) {
    if (s->count) explain_obstacle(s->context->explanation, s->handler, NULL, where->span, reason);
    s->count = 0;
}

static void survey_resume(Survey *s, const IrInstr *call, bool is_in_clause) {
    uint32_t supplied = call->arg_count - 2;
    const IrInstr *obstacle = NULL;
    // The clause's own answer is about to be applied to the state.
    if (is_in_clause && ir_is_tail_call(call) && supplied == 0) return;
    if (supplied > 0)
        s->count = MIN(s->count, supplied);
    else if (ir_next_application(call, &obstacle) || !obstacle)
        refuse(s, call, "this resumption is not given its state at once, so it has no state slots");
    else
        refuse(s, obstacle,
               "this runs only after the resumption has, and may fail, loop or have effects, so "
               "the state has no slots; compute it with `let` before resuming");
}

static void survey(Survey *s, const IrBlock *block, bool is_in_clause) {
    ir_each_instr (instr, block) {
        ir_each_arg (arg, instr) {
            if (arg != s->resumption) continue;
            if (instr->op == IR_CALL && arg_index == 0)
                survey_resume(s, instr, is_in_clause);
            else
                refuse(s, instr,
                       "the resumption escapes here without its state, so that has no slots");
        }
        ir_each_block (inner, instr)
            survey(s, inner, is_in_clause && inner->kind != BLOCK_FUNCTION);
    }
}

// Moves the handler to the place of `application`, whose first `count` arguments it takes over.
static void absorb(IrProgram *program, IrInstr *handler, IrInstr *application, uint32_t count) {
    for (uint32_t i = HANDLE_RETURN; i < handler->block_count; i++)
        ir_eta_expand(program, handler->blocks[i], count);
    ir_add_args(program, handler, application->args + 1, count);

    IrInstr old = *application, *moved = arena_copy(&program->arena, handler, sizeof *handler);
    ir_remove(handler);
    IrBuilder b = ir_overwrite(program, application);
    *b.place = old.next;
    ir_insert(&b, moved);
    moved->blocks[HANDLE_BODY]->params[0]->definition = moved;
    IrInstr *last = moved;
    if (old.arg_count > count + 1)
        last = ir_emit_on(&b, IR_CALL, ir_define(&b, moved, REP_ANY), old.args + 1 + count,
                          old.arg_count - 1 - count);
    last->result = old.result;
    last->result->definition = last;
}

static void parameterise(IrInstr *handler, void *context) {
    Survey *s = context;
    if (handler->op != IR_HANDLE || handler->arg_count) return;
    const IrInstr *obstacle;
    IrInstr *application = ir_next_application(handler, &obstacle);
    s->handler = handler;
    s->count = application ? MIN(application->arg_count - 1, MOST_STATE) : obstacle != NULL;
    if (obstacle)
        refuse(s, obstacle,
               "this runs between the handler and its first state, so the state has no slots; "
               "compute it with `let` before the handler");
    for (uint32_t i = HANDLE_CLAUSES; s->count && i < handler->block_count; i++) {
        const IrBlock *clause = handler->blocks[i];
        s->resumption = clause->params[clause->param_count - 1];
        survey(s, clause, true);
    }
    if (!application || s->count == 0) return;
    explain_state(s->context->explanation, handler, s->count);
    absorb(s->context->program, handler, application, s->count);
    s->has_changed = true;
}

PassResult parameterise_handlers(PassContext *context) {
    Survey s = {.context = context};
    ir_walk(context->program->main, parameterise, &s);
    return pass_progress(s.has_changed);
}
