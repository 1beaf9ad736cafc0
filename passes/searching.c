// searching.c: express shallow handlers and lifts with deep searching handlers.
//
// A shallow handler's clauses only hand the operation out, with a resumption that has been detached
// from the handler. A switch after the handler then runs the real clause, or the return clause:
//
//     r = handle body with op(x, k): return Caught(x, detach(k))
//     switch r: Caught(x, k) => the clause; _ => the return clause
//
// An effect that is ever lifted carries a count of the handlers to pass by. A lift is a handler
// that raises it again with one more, and every other handler does so with one less unless it is 0.
#include "ir/rewrite.h"
#include "ir/tail_calls.h"
#include "passes/pass.h"

typedef struct {
    IrProgram *program;
    VEC(bool) is_lifted; // by effect
    IrInstrs shallow_handlers;
} Encoder;

static void count_effect(IrProgram *program, const IrEffect *effect) {
    program->effect_count = MAX(program->effect_count, effect->id + 1);
}

static void survey(IrInstr *instr, void *context) {
    Encoder *e = context;
    if (instr->op == IR_RAISE || instr->op == IR_LIFT) count_effect(e->program, instr->effect);
    if (instr->op == IR_HANDLE && instr->signature->effects) {
        ARRAY_EACH (effect, instr->signature->effects, instr->signature->operation_count)
            count_effect(e->program, effect);
        if (instr->signature->is_shallow) vec_push(&e->program->arena, &e->shallow_handlers, instr);
    }
    vec_reserve(&e->program->arena, &e->is_lifted, e->program->effect_count);
    if (instr->op == IR_LIFT) e->is_lifted.items[instr->effect->id] = true;
}

// Ends the builder's block with the code of a handler's part, on these arguments, and gives the
// part fresh parameters and no code.
static void move_part(IrBuilder *b, IrBlock *part, IrValue *const *args, IrBlock *after) {
    ir_redirect_returns(part, after);
    IrBlock *label = ir_join(b, part->param_count);
    IrValue **fresh = label->params;
    label->params = part->params;
    label->first = part->first;
    part->params = fresh;
    part->first = NULL;
    ir_jump(b, label, args, label->param_count);
}

static void hand_out_clause(IrBuilder *b, IrInstr *choice, uint32_t index, IrBlock *clause,
                            IrBlock *after) {
    IrConstructor *caught = arena_new(b->program->lasting, IrConstructor);
    *caught = (IrConstructor){.name = clause->name, .tag = IR_MAX_TAG + 1 + index, .arity = 2};
    ir_begin(b, ir_constructor_arm(b, choice, index, caught));
    IrValue *argument = ir_field(b, choice->args[0], caught, 0);
    move_part(b, clause, (IrValue *[]){argument, ir_field(b, choice->args[0], caught, 1)}, after);
    ir_begin(b, clause);
    IrValue *detached = ir_raw_primitive(b, PRIM_DETACH, &clause->params[1]);
    ir_return(b, ir_construct(b, caught, (IrValue *[]){clause->params[0], detached}));
}

static void encode_shallow(IrProgram *program, IrInstr *handler) {
    IrInstr *rest = handler->next;
    IrBuilder b = ir_builder_for(program, &handler->next, handler);
    IrBlock *after = ir_join(&b, 1), *on_return = handler->blocks[HANDLE_RETURN];
    after->params[0] = handler->result;
    after->params[0]->definition = NULL;
    after->first = rest;

    uint32_t count = handler->block_count - HANDLE_CLAUSES;
    IrInstr *choice = ir_switch(&b, ir_define(&b, handler, REP_ANY), count + 1);
    for (uint32_t i = 0; i < count; i++)
        hand_out_clause(&b, choice, i, handler->blocks[HANDLE_CLAUSES + i], after);
    ir_begin(&b, ir_default_arm(&b, choice));
    IrValue *result = ir_raw_primitive(&b, PRIM_COERCE, choice->args);
    move_part(&b, on_return, &result, after);
    ir_begin(&b, on_return);
    ir_return(&b, on_return->params[0]);
}

// The clause has the parameters (argument, count, resumption).
static void forward(IrBuilder *b, const IrBlock *clause, const IrEffect *effect, int64_t change) {
    IrValue *count = ir_raw_primitive(
        b, PRIM_ADD, (IrValue *[]){clause->params[1], ir_integer(b->program, change)});
    IrValue *answer = ir_raise(b, effect, clause->params[0]);
    ir_add_args(b->program, answer->definition, &count, 1);
    ir_return(b, ir_call(b, clause->params[2], &answer, 1));
}

static void count_down(IrProgram *program, IrBlock *clause, const IrEffect *effect) {
    IrInstr *code = clause->first;
    IrBuilder b = ir_builder_for(program, &clause->first, clause->first);
    ir_add_params(program, clause, &clause->params[1], 1);
    clause->params[1] = ir_variable(program, symbol_of(program->symbols, "lifts"), REP_IMM);
    IrInstr *choice = ir_switch(&b, clause->params[1], 2);
    ir_integer_arm(&b, choice, 0, 0)->first = code;
    ir_begin(&b, ir_default_arm(&b, choice));
    forward(&b, clause, effect, -1);
}

static void encode_lift(IrProgram *program, IrInstr *lift) {
    const IrEffect *effect = lift->effect;
    IrSignature *signature = ir_signature_of(program, &effect, 1);
    signature->name = symbol_of(program->symbols, "lift");
    IrInstr *handler = NULL;
    IrBuilder b = ir_builder_for(program, &handler, lift);
    ir_handle(&b, signature, (uint32_t[]){2});
    handler->blocks[HANDLE_BODY]->first = lift->blocks[0]->first;
    handler->blocks[HANDLE_BODY]->params[0]->definition = lift;
    ir_begin(&b, handler->blocks[HANDLE_RETURN]);
    ir_return(&b, handler->blocks[HANDLE_RETURN]->params[0]);
    ir_begin(&b, handler->blocks[HANDLE_CLAUSES]);
    forward(&b, handler->blocks[HANDLE_CLAUSES], effect, 1);
    handler->result = lift->result;
    handler->next = lift->next;
    *lift = *handler;
}

static void encode_lifts(IrInstr *instr, void *context) {
    Encoder *e = context;
    if (instr->op == IR_LIFT) {
        encode_lift(e->program, instr);
    } else if (instr->op == IR_RAISE && e->is_lifted.items[instr->effect->id]) {
        ir_add_args(e->program, instr, (IrValue *[]){ir_integer(e->program, 0)}, 1);
    } else if (instr->op == IR_HANDLE && instr->signature->effects) {
        ARRAY_EACH (effect, instr->signature->effects, instr->signature->operation_count)
            if (e->is_lifted.items[effect->id])
                count_down(e->program, instr->blocks[HANDLE_CLAUSES + effect_index], effect);
    }
}

PassResult encode_searching(PassContext *context) {
    Encoder e = {.program = context->program};
    ir_walk(e.program->main, survey, &e);
    e.program->stage = STAGE_DEEP;
    if (e.program->effect_count == 0 && e.shallow_handlers.count == 0) return (PassResult){0};
    vec_each (handler, &e.shallow_handlers) encode_shallow(e.program, handler);
    ir_walk(e.program->main, encode_lifts, &e);
    ir_find_tail_calls(e.program);
    return (PassResult){.spoils_census = true};
}
