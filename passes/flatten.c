// flatten.c: merge curried functions, and curried calls.
//
//     fn f(a): fn g(b): ...; return g        =>    fn f(a, b): ...
//     t = call f(a); b = ...; call t(b)      =>    b = ...; call f(a, b)
//
// Functions and calls of several arguments are curried by definition, so neither side needs to
// know what the other became. A function grows only if the work before its result is cheap, total
// and silent, since each use of a partial call repeats it. A call moves only past such work.
//
// A function that is chosen by a branch and called at once is called in each arm instead, where it
// is known. That is how `handle e with (if c then h1 else h2)` gets to know its handlers.
//
//     join l(f): r = call f(x); ...          =>    join l(r): ...
//     ... jump l(g)                                ... r = call g(x); jump l(r)
#include "ir/rewrite.h"
#include "passes/pass.h"

enum { CHEAP_INSTRUCTIONS = 16, MOST_CHOICES = 4, LARGEST_CHOICE = 400 };

typedef struct {
    IrProgram *program;
    bool has_changed;
} Flattener;

// The least arity of the functions that the block returns after cheap work, or 0.
static uint32_t answered_arity(const IrBlock *block, uint32_t *fuel) {
    const IrInstr *instr = block->first;
    for (; instr->next; instr = instr->next, --*fuel)
        if (*fuel == 0 || !ir_is_movable(instr)) return 0;
    if (instr->op == IR_RETURN)
        return instr->args[0]->function ? instr->args[0]->function->param_count : 0;
    if (instr->op != IR_SWITCH || instr->block_count == 0 || *fuel == 0) return 0;
    --*fuel;
    uint32_t least = IR_MAX_ARITY;
    ir_each_block (arm, instr) {
        uint32_t arity = answered_arity(arm, fuel);
        least = MIN(least, arity);
    }
    return least;
}

static void flatten_function(Flattener *f, IrBlock *function) {
    uint32_t fuel = CHEAP_INSTRUCTIONS, extra = answered_arity(function, &fuel);
    if (extra == 0 || function->param_count + extra > IR_MAX_ARITY) return;
    ir_eta_expand(f->program, function, extra);
    f->has_changed = true;
}

static void merge_call(Flattener *f, IrInstr *first) {
    const IrInstr *obstacle;
    IrInstr *second = ir_next_application(first, &obstacle);
    if (!second || first->arg_count + second->arg_count - 2 > IR_MAX_ARITY) return;
    ir_add_args(f->program, first, second->args + 1, second->arg_count - 1);
    second->args = first->args;
    second->arg_count = first->arg_count;
    second->span = first->span;
    second->origin = first->origin;
    ir_remove(first);
    f->has_changed = true;
}

typedef struct {
    const IrBlock *label;
    IrInstr *jumps[MOST_CHOICES];
    uint32_t count, fuel;
    bool is_any_known;
} Choice;

static void find_jumps(Choice *choice, IrInstr *instr) {
    for (; instr && choice->fuel > 0; instr = instr->next) {
        choice->fuel--;
        ir_each_block (inner, instr)
            if (inner->kind != BLOCK_FUNCTION) find_jumps(choice, inner->first);
        if (instr->op != IR_JUMP || instr->target != choice->label) continue;
        choice->jumps[choice->count++] = instr;
        choice->is_any_known |= instr->args[0]->function != NULL;
    }
}

// What precedes the call does not use the function, so it can move above the branch.
static void call_in_arms(Flattener *f, IrInstr *join) {
    IrBlock *label = join->blocks[0];
    if (label->param_count != 1 || label->jumps > MOST_CHOICES) return;
    const IrValue *chosen = label->params[0];
    if (chosen->uses != 1 || chosen->calls != 1) return;
    IrPlace end = &label->first;
    for (uint32_t i = 0; i < CHEAP_INSTRUCTIONS && ir_is_movable(*end); i++) end = &(*end)->next;
    const IrInstr *call = *end;
    if (call->op != IR_CALL || call->args[0] != chosen) return;
    Choice choice = {label, .fuel = LARGEST_CHOICE};
    find_jumps(&choice, join->next);
    if (choice.count != label->jumps || !choice.is_any_known) return;

    ARRAY_EACH (jump, choice.jumps, choice.count) {
        IrValue *callee = jump->args[0];
        IrBuilder b = ir_builder_for(f->program, ir_overwrite(f->program, jump).place, call);
        IrValue *result = ir_call(&b, callee, call->args + 1, call->arg_count - 1);
        ir_jump(&b, label, &result, 1);
    }
    *end = arena_copy(&f->program->arena, join, sizeof *join);
    *join = (IrInstr){.op = IR_NOTHING, .next = label->first};
    label->first = call->next;
    label->params[0] = call->result;
    call->result->definition = NULL;
    f->has_changed = true;
}

static void move_call(IrInstr *instr, void *flattener) {
    if (instr->op == IR_JOIN) call_in_arms(flattener, instr);
}

static void flatten(IrInstr *instr, void *flattener) {
    if (instr->op == IR_CALL) merge_call(flattener, instr);
    if (instr->op == IR_FUNCTIONS)
        ir_each_block (function, instr) flatten_function(flattener, function);
}

PassResult flatten_currying(PassContext *context) {
    Flattener flattener = {.program = context->program};
    ir_walk(context->program->main, flatten, &flattener);
    // This counts uses and jumps, so it waits for a round in which the census is still true.
    if (!flattener.has_changed) ir_walk(context->program->main, move_call, &flattener);
    return pass_progress(flattener.has_changed);
}
