// share_calls.c: reuse the result of a pure call for an identical call that it dominates.
//
//     a = call f(add(n, -3))           a = call f(add(n, -3))
//     ...                        =>    ...
//     b = call f(add(n, -3))           (b is a)
//
// The function must be known, and must neither read nor change anything. It may fail, abort or run
// for ever, since the second call is reached only if the first returned. The result must be an
// immediate: an object with two users could no longer be updated in place.
//
// A call in one branch does not dominate the label where the branches meet. If a small label would
// repeat it, that branch gets a copy of the label instead of its jump (tail duplication). This is
// the usual case once `unroll` has inlined a function into itself. Needs: a census.
#include "ir/rewrite.h"
#include "passes/pass.h"
#include "passes/recursion/effects.h"

enum {
    CALLS_SEARCHED = 16,
    DEEPEST_OPERAND = 3,
    LARGEST_COPY = 100, // instructions
    MOST_COPIES = 8,    // in a function, since a copy has jumps of its own
};

typedef struct {
    bool has_effects_known, is_pure; // of a function
    uint32_t calls_outside;          // of a label: how many of `calls` dominate it
} BlockFacts;

typedef struct {
    PassContext *context;
    Arena arena;
    IrInstrs calls;      // with immediate results, that dominate the place being read
    uint32_t first_call; // of the current function; an outer one's result would have to be captured
    uint32_t copy_count;
    VEC(BlockFacts) blocks; // by id
    IrSubstitution shared;
    bool has_changed;
} Sharer;

static BlockFacts *facts_of(Sharer *s, const IrBlock *block) {
    vec_reserve(&s->arena, &s->blocks, (size_t)block->id + 1);
    return &s->blocks.items[block->id];
}

static bool is_pure(Sharer *s, const IrBlock *function) {
    BlockFacts *facts = facts_of(s, function);
    if (!facts->has_effects_known) facts->is_pure = !(effects_of(function) & MAY_ACT);
    facts->has_effects_known = true;
    return facts->is_pure;
}

static bool have_equal_args(const Sharer *s, const IrInstr *a, const IrInstr *b, int depth);

// The simplifier computes a cheap operand again after a call, so two variables may be one value.
static bool are_equal(const Sharer *s, IrValue *a, IrValue *b, int depth) {
    if (ir_same_value(ir_replaced(&s->shared, a), ir_replaced(&s->shared, b))) return true;
    const IrInstr *left = ir_made_by(a, IR_PRIMITIVE), *right = ir_made_by(b, IR_PRIMITIVE);
    return left && right && depth < DEEPEST_OPERAND && left->primitive == right->primitive &&
           ir_is_movable(left) && have_equal_args(s, left, right, depth + 1);
}

static bool have_equal_args(const Sharer *s, const IrInstr *a, const IrInstr *b, int depth) {
    ir_each_arg (arg, a)
        if (!are_equal(s, arg, b->args[arg_index], depth)) return false;
    return true;
}

static bool is_shareable(const IrInstr *instr) {
    return exact_callee(instr) && instr->result->rep == REP_IMM;
}

// The result of a call, from number `first` on, that can stand for this one; or NULL.
static IrValue *earlier_result(Sharer *s, const IrInstr *call, uint32_t first) {
    for (uint32_t i = s->calls.count; i > first && s->calls.count - i < CALLS_SEARCHED; i--) {
        const IrInstr *earlier = s->calls.items[i - 1];
        if (earlier->args[0] == call->args[0] && have_equal_args(s, earlier, call, 0))
            return is_pure(s, exact_callee(call)) ? earlier->result : NULL;
    }
    return NULL;
}

// ---- Tail duplication

typedef struct {
    uint32_t first_call; // the first that does not dominate the label
    uint32_t size;
    bool repeats_call;
} Appraisal;

// Returns whether the block can be copied.
static bool appraise(Sharer *s, const IrBlock *block, Appraisal *appraisal) {
    ir_each_instr (instr, block) {
        if (++appraisal->size > LARGEST_COPY) return false;
        if (is_shareable(instr) && earlier_result(s, instr, appraisal->first_call))
            appraisal->repeats_call = true;
        ir_each_block (inner, instr)
            if (inner->kind == BLOCK_FUNCTION || !appraise(s, inner, appraisal)) return false;
    }
    return true;
}

typedef struct {
    const void *original;
    void *copy;
} Copied;

// The variables and labels that have been copied. They are few.
typedef struct {
    IrProgram *program;
    Arena *arena;
    VEC(Copied) copied;
} Copier;

static void *copy_of(const Copier *c, void *original) {
    vec_each (entry, &c->copied)
        if (entry.original == original) return entry.copy;
    return original;
}

static IrValue *copy_variable(Copier *c, const IrValue *variable) {
    IrValue *copy = ir_variable(c->program, variable->name, variable->rep);
    vec_push(c->arena, &c->copied, (Copied){variable, copy});
    return copy;
}

static void copy_body(Copier *c, const IrBlock *block, IrPlace place);

static IrBlock *copy_block(Copier *c, const IrBlock *block) {
    IrBlock *copy = ir_block(c->program, block->kind, 0, block->span);
    uint32_t id = copy->id;
    *copy = *block;
    copy->id = id;
    copy->params = arena_array(&c->program->arena, IrValue *, block->param_count);
    ir_each_param (param, block) copy->params[param_index] = copy_variable(c, param);
    vec_push(c->arena, &c->copied, (Copied){block, copy});
    copy_body(c, block, &copy->first);
    return copy;
}

static void copy_body(Copier *c, const IrBlock *block, IrPlace place) {
    ir_each_instr (instr, block) {
        IrInstr *copy = *place =
            ir_instr(c->program, instr->op, instr->arg_count, instr->block_count, instr->span);
        place = &copy->next;
        copy->origin = instr->origin;
        ir_copy_details(copy, instr);
        if (instr->op == IR_JUMP) copy->target = copy_of(c, instr->target);
        ir_each_arg (arg, instr) copy->args[arg_index] = copy_of(c, arg);
        ir_each_block (inner, instr) copy->blocks[inner_index] = copy_block(c, inner);
        if (!instr->result) continue;
        copy->result = copy_variable(c, instr->result);
        copy->result->definition = copy;
    }
}

static void duplicate_if_it_pays(Sharer *s, IrInstr *jump) {
    const IrBlock *label = jump->target;
    if (label->is_recursive || s->copy_count == MOST_COPIES) return;
    Appraisal appraisal = {.first_call = facts_of(s, label)->calls_outside};
    if (appraisal.first_call == s->calls.count || !appraise(s, label, &appraisal)) return;
    if (!appraisal.repeats_call || appraisal.size > s->context->growth_budget) return;
    s->context->growth_budget -= appraisal.size;
    s->copy_count++;
    s->has_changed = true;
    Copier copier = {s->context->program, &s->arena, {0}};
    ir_each_param (param, label)
        vec_push(&s->arena, &copier.copied, (Copied){param, jump->args[param_index]});
    copy_body(&copier, label, ir_overwrite(copier.program, jump).place);
}

// ---- The walk, in the order of dominance

static void share_call(Sharer *s, IrInstr *call) {
    IrValue *earlier = earlier_result(s, call, s->first_call);
    if (!earlier) {
        vec_push(&s->arena, &s->calls, call);
        return;
    }
    ir_replace(&s->shared, call->result, earlier);
    ir_remove(call);
    s->has_changed = true;
}

static void share_from(Sharer *s, IrInstr *instr);

static void share_in_function(Sharer *s, const IrBlock *function) {
    uint32_t first_call = s->first_call, copy_count = s->copy_count;
    s->first_call = s->calls.count;
    s->copy_count = 0;
    share_from(s, function->first);
    s->first_call = first_call;
    s->copy_count = copy_count;
}

static void share_from(Sharer *s, IrInstr *instr) {
    uint32_t call_count = s->calls.count;
    while (instr) {
        if (s->has_changed) ir_substitute_args(&s->shared, instr);
        if (instr->op == IR_JOIN) {
            facts_of(s, instr->blocks[0])->calls_outside = s->calls.count;
            share_from(s, instr->next);
            instr = instr->blocks[0]->first;
            continue;
        }
        if (instr->op == IR_JUMP) duplicate_if_it_pays(s, instr);
        if (is_shareable(instr)) share_call(s, instr);
        ir_each_block (inner, instr) {
            if (inner->kind == BLOCK_FUNCTION)
                share_in_function(s, inner);
            else
                share_from(s, inner->first);
        }
        instr = ir_prefetching(instr)->next;
    }
    s->calls.count = call_count;
}

PassResult share_calls(PassContext *context) {
    Sharer s = {.context = context, .shared.arena = &s.arena};
    share_in_function(&s, context->program->main);
    arena_free(&s.arena);
    return (PassResult){.spoils_census = s.has_changed};
}
