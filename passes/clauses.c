// clauses.c: make each clause a function that is called in place, and captures only if it must.
//
// A clause `op(x, k): e` means `op(self, x): capture self { fn(k): e }`. The capture is then
// pushed into `e`, path by path, up to the first mention of `k`:
//
//     in place    the path ends in `return k(v)`         return v
//     abort       the path does not mention k            abort self { ... }
//     general     anything else                          capture self { fn(k): ... }
//
// Code that moves out of the capture runs inside the handler's extent instead of outside it. It
// cannot tell: it names only instances that are older than this one, and their nearest handlers
// are the same from both places. For that reason the return clause can run inside as well.
// A search could tell. So in a searching handler a call that may raise counts as a mention, and a
// raise of the clause's own searches from outside the handler.
#include "ir/raises.h"
#include "ir/rewrite.h"
#include "passes/explain.h"
#include "passes/pass.h"

typedef struct {
    PassContext *context;
    IrBuilder b;
    const IrInstr *handler;
    IrBlock *clause;
    IrValue *self, *resumption;
    uint32_t state_count;
    Arena arena;
    bool *stays_in_place; // by label: it is in the clause's own function, outside any capture
    IrSubstitution stand_ins;
} Lowering;

// A built-in handler has nothing outside it.
static bool searches_outside(const Lowering *l) {
    return l->handler->signature->effects && !l->handler->signature->is_built_in;
}

static bool may_search(const Lowering *l, const IrInstr *instr) {
    return searches_outside(l) && ir_is_call(instr) && instr->op != IR_RAISE && ir_may_raise(instr);
}

static bool is_tail_resume(const Lowering *l, const IrInstr *instr) {
    if (instr->op != IR_CALL || instr->arg_count != 2 + l->state_count) return false;
    ir_each_arg (arg, instr)
        if ((arg == l->resumption) != (arg_index == 0)) return false;
    return ir_is_tail_call(instr);
}

static const IrInstr *find_mention(const Lowering *l, const IrInstr *instr,
                                   bool skips_tail_resumes);

// The instruction within `instr` that mentions the resumption, or NULL.
static const IrInstr *mention_in(const Lowering *l, const IrInstr *instr, bool skips_tail_resumes) {
    if (skips_tail_resumes && is_tail_resume(l, instr)) return NULL;
    if (skips_tail_resumes && may_search(l, instr)) return instr;
    ir_each_arg (arg, instr)
        if (arg == l->resumption) return instr;
    ir_each_block (block, instr) {
        const IrInstr *mention =
            find_mention(l, block->first, skips_tail_resumes && block->kind != BLOCK_FUNCTION);
        if (mention) return mention;
    }
    return NULL;
}

static const IrInstr *find_mention(const Lowering *l, const IrInstr *instr,
                                   bool skips_tail_resumes) {
    const IrInstr *mention = NULL;
    for (; instr && !mention; instr = instr->next)
        mention = mention_in(l, instr, skips_tail_resumes);
    return mention;
}

static bool jumps_out(const Lowering *l, const IrInstr *instr) {
    for (; instr; instr = instr->next) {
        if (instr->op == IR_JUMP && l->stays_in_place[instr->target->id]) return true;
        ir_each_block (block, instr)
            if (block->kind != BLOCK_FUNCTION && jumps_out(l, block->first)) return true;
    }
    return false;
}

// Code that stops the program stays in place, so that a backtrace shows who performed.
static bool stops_program(const Lowering *l, const IrInstr *instr) {
    if (l->handler->signature->is_built_in) return true;
    while (instr->next && !ir_is_call(instr)) instr = instr->next;
    return instr->op == IR_UNREACHABLE;
}

// A capture or an abort, whose one block is yet to be filled.
static IrInstr *leave(IrBuilder *b, IrOp op, IrValue *instance, const Symbol *name, Span span) {
    IrInstr *instr = ir_instr(b->program, op, 1, 1, span);
    instr->args[0] = instance;
    instr->blocks[0] = ir_block(b->program, BLOCK_FUNCTION, op == IR_CAPTURE, span);
    instr->blocks[0]->name = name;
    if (op == IR_CAPTURE) instr->blocks[0]->params[0]->rep = REP_PTR;
    return ir_insert(b, instr);
}

// Moves the rest of the block into the one block of a new `op` on `instance`.
static IrInstr *wrap_rest(Lowering *l, IrOp op, IrValue *instance, const Symbol *name) {
    IrInstr *rest = *l->b.place, *wrapper = leave(&l->b, op, instance, name, rest->span);
    wrapper->blocks[0]->first = rest;
    return wrapper;
}

static void set_state(Lowering *l, uint32_t index, IrValue *value) {
    ir_emit_on(&l->b, IR_SET_STATE, l->self, &value, 1)->index = index;
}

static void get_state(Lowering *l, IrValue *instance, IrValue *const *variables) {
    ARRAY_EACH (variable, variables, l->state_count) {
        variable->definition = ir_emit(&l->b, IR_GET_STATE, &instance, 1);
        variable->definition->index = variable_index;
        variable->definition->result = variable;
    }
}

static void resume_in_place(Lowering *l, const IrInstr *call) {
    for (uint32_t i = 0; i < l->state_count; i++) set_state(l, i, call->args[2 + i]);
    ir_return(&l->b, call->args[1]);
    explain_path(l->context->explanation, l->handler, l->clause, PATH_IN_PLACE);
}

// A resumption takes one value, so the new state travels with it in a tuple.
static IrValue *resume_with_state(Lowering *l, IrInstr *capture, IrValue **stand_in) {
    IrConstructor *tuple = arena_new(l->b.program->lasting, IrConstructor);
    *tuple = (IrConstructor){.arity = 1 + l->state_count, .is_only = true};
    IrBlock *outside = capture->blocks[0];
    IrPlace after = ir_begin(&l->b, outside);
    IrBlock *resume = ir_function(&l->b, l->resumption->name, tuple->arity);
    *stand_in = resume->self;
    ir_begin(&l->b, resume);
    IrValue *packed = ir_construct(&l->b, tuple, resume->params);
    ir_return(&l->b, ir_call(&l->b, outside->params[0], &packed, 1));

    ir_move(&l->b, after);
    for (uint32_t i = 0; i < l->state_count; i++)
        set_state(l, i, ir_field(&l->b, capture->result, tuple, 1 + i));
    return ir_field(&l->b, capture->result, tuple, 0);
}

static const char *why_general(const Lowering *l, const IrInstr *mention) {
    if (!mention_in(l, mention, false))
        return "this call may perform an operation, which must not see the handler";
    if (mention->op != IR_CALL || mention->args[0] != l->resumption)
        return "the resumption is stored or passed on here";
    if (mention->arg_count > 2 + l->state_count) return "the resumption's answer is applied here";
    if (ir_is_tail_call(mention)) return "this resumes inside a function or handler of the clause";
    return find_mention(l, mention->next, false) ? "the clause resumes again after this"
                                                 : "the clause goes on after this resumes";
}

static void capture_rest(Lowering *l, const IrInstr *mention) {
    Explanation *explanation = l->context->explanation;
    explain_path(explanation, l->handler, l->clause, PATH_GENERAL);
    if (mention)
        explain_obstacle(explanation, l->handler, l->clause, mention->span,
                         why_general(l, mention));

    // The suspended handler need not keep the old state shared.
    for (uint32_t i = 0; i < l->state_count; i++) set_state(l, i, ir_integer(l->b.program, 0));
    IrInstr *capture = wrap_rest(l, IR_CAPTURE, l->self, l->clause->name);
    IrValue *result = ir_define(&l->b, capture, REP_ANY), *stand_in = capture->blocks[0]->params[0];
    stand_in->name = l->resumption->name;
    if (l->state_count) result = resume_with_state(l, capture, &stand_in);
    ir_return(&l->b, result);
    ir_replace(&l->stand_ins, l->resumption, stand_in);
    ir_substitute(&l->stand_ins, capture->blocks[0]);
    ir_replace(&l->stand_ins, l->resumption, NULL);
}

// Whether the capture can move into the instruction's blocks. A path that captured could not
// jump back to a label outside the capture.
static bool can_split(const Lowering *l, const IrInstr *instr) {
    if (instr->op == IR_JOIN) return !find_mention(l, instr->next, true);
    return instr->op == IR_SWITCH || (instr->op == IR_LOOP && !mention_in(l, instr, true));
}

static void classify(Lowering *l, IrPlace place) {
    bool is_mentioned = find_mention(l, *place, false);
    for (IrInstr *instr; (instr = *place); place = &instr->next) {
        l->b.place = place;
        l->b.span = instr->span;
        l->b.origin = instr->origin;
        if (!is_mentioned && !stops_program(l, instr) && !jumps_out(l, instr)) {
            wrap_rest(l, IR_ABORT, l->self, l->clause->name);
            explain_path(l->context->explanation, l->handler, l->clause, PATH_ABORT);
            return;
        }
        if (is_tail_resume(l, instr)) {
            resume_in_place(l, instr);
            return;
        }
        if (can_split(l, instr)) {
            if (instr->op == IR_LOOP) l->stays_in_place[instr->blocks[0]->id] = true;
            ir_each_block (block, instr) classify(l, &block->first);
            if (instr->op == IR_JOIN) l->stays_in_place[instr->blocks[0]->id] = true;
            is_mentioned = find_mention(l, instr->next, false);
        } else if (instr->op == IR_JOIN || mention_in(l, instr, false) ||
                   mention_in(l, instr, true)) {
            capture_rest(l, find_mention(l, instr, true));
            return;
        }
    }
}

// The search gives up on an instance whose state and place belong, for now, to a copy that is
// nearer. Capturing sets that right.
static void raise_from_outside(IrInstr *instr, void *context) {
    if (instr->op != IR_RAISE) return;
    const Lowering *l = context;
    IrInstr raise = *instr;
    IrBuilder b = ir_overwrite(l->b.program, instr);
    IrBlock *after = ir_join(&b, 1);
    after->params[0] = raise.result;
    after->first = raise.next;
    raise.result->definition = NULL;
    IrValue *outer = ir_load(&b, IR_FIND_OUTSIDE, l->self, raise.effect->id, REP_IMM);
    outer->definition->effect = raise.effect;
    IrInstr *choice = ir_switch(&b, outer, 2);

    ir_begin(&b, ir_default_arm(&b, choice));
    const IrSignature *signature = ir_signature_of(b.program, &raise.effect, 1);
    IrValue *answer = ir_perform(&b, outer, signature, 0, raise.args, raise.arg_count);
    ir_jump(&b, after, &answer, 1);

    ir_begin(&b, ir_integer_arm(&b, choice, 0, 0));
    IrInstr *capture = leave(&b, IR_CAPTURE, l->self, l->clause->name, raise.span);
    ir_jump(&b, after, (IrValue *[]){ir_define(&b, capture, REP_ANY)}, 1);
    ir_begin(&b, capture->blocks[0]);
    answer = ir_define(&b, ir_emit(&b, IR_RAISE, raise.args, raise.arg_count), REP_ANY);
    answer->definition->effect = raise.effect;
    ir_return(&b, ir_call(&b, capture->blocks[0]->params[0], &answer, 1));
}

static void lower_clause(Lowering *l, IrBlock *clause) {
    uint32_t arity = clause->param_count - l->state_count - 1;
    IrValue **old_params = clause->params;
    l->clause = clause;
    l->resumption = old_params[arity];
    l->self = ir_variable(l->b.program, symbol_of(l->b.program->symbols, "self"), REP_IMM);
    clause->params = arena_copy(&l->b.program->arena, &l->self, sizeof(IrValue *));
    clause->param_count = 1;
    ir_add_params(l->b.program, clause, old_params, arity);

    l->b.span = clause->span;
    l->b.origin = clause->first->origin;
    ir_begin(&l->b, clause);
    get_state(l, l->self, old_params + arity + 1);
    if (l->context->is_enabled[PASS_IN_PLACE] || l->handler->signature->is_built_in)
        classify(l, l->b.place);
    else
        capture_rest(l, NULL);
    if (searches_outside(l)) ir_walk_locally(clause, raise_from_outside, l);
}

static void note_call(IrInstr *instr, void *has_call) { *(bool *)has_call |= ir_is_call(instr); }

// A return clause that makes calls first leaves the handler, so that a tail call takes no space.
static void lower_return(Lowering *l, IrBlock *body, IrBlock *clause) {
    bool has_call = false;
    ir_walk_locally(clause, note_call, &has_call);
    const IrInstr *first = clause->first;
    if (first->op == IR_RETURN && first->args[0] == clause->params[0]) return;

    IrBlock *label = ir_block(l->b.program, BLOCK_LABEL, 1, clause->span);
    ir_redirect_returns(body, label);
    l->b.span = clause->span;
    l->b.origin = clause->first->origin;
    ir_begin(&l->b, body);
    ir_insert(&l->b, ir_instr(l->b.program, IR_JOIN, 0, 1, clause->span))->blocks[0] = label;
    label->name = clause->name;
    label->params[0] = clause->params[0];
    label->first = clause->first;
    ir_begin(&l->b, label);
    get_state(l, body->params[0], clause->params + 1);
    if (has_call) wrap_rest(l, IR_ABORT, body->params[0], clause->name);
}

static void lower_handler(IrInstr *handler, void *context) {
    if (handler->op != IR_HANDLE) return;
    Lowering *l = context;
    l->handler = handler;
    l->state_count = handler->arg_count;
    lower_return(l, handler->blocks[HANDLE_BODY], handler->blocks[HANDLE_RETURN]);
    for (uint32_t i = HANDLE_CLAUSES; i < handler->block_count; i++) {
        lower_clause(l, handler->blocks[i]);
        handler->blocks[i - HANDLE_CLAUSES + INSTALL_CLAUSES] = handler->blocks[i];
    }
    handler->op = IR_INSTALL;
    handler->block_count -= HANDLE_CLAUSES - INSTALL_CLAUSES;
}

PassResult lower_clauses(PassContext *context) {
    Lowering lowering = {.context = context, .b.program = context->program};
    lowering.stand_ins.arena = &lowering.arena;
    lowering.stays_in_place = arena_array(&lowering.arena, bool, context->program->block_count);
    ir_walk(context->program->main, lower_handler, &lowering);
    context->program->stage = STAGE_CLAUSES;
    arena_free(&lowering.arena);
    return (PassResult){.spoils_census = true};
}
