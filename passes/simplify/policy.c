#include "passes/simplify/policy.h"

#include "passes/recursion/progress.h"

// Sizes in instructions. What an argument reveals makes a larger body worth copying.
enum {
    TINY = 10,
    SMALL = 32,
    WITH_KNOWN_DATA = 48,
    LEAF_IN_LOOP = 120,
    WITH_KNOWN_FUNCTION = 160,
    WITH_KNOWN_HANDLER = 600,
    LARGEST_CLAUSE = 200,
    LARGEST_UNROLLED = 24,
    LARGEST_COPIED_LABEL = 8,
    MOST_LABEL_COPIES = 8,
    DEEPEST_INLINING = 16,
    CALLS_FOLLOWED = 2,
    DEEPEST_FUNCTOR = 4,
    SPECIALISATIONS_SEARCHED = 64,
};

static void count_call(IrInstr *instr, void *count) { *(uint32_t *)count += ir_is_call(instr); }

// A tiny function is hardly larger than its call. It pays only for the calls that a copy adds,
// since those could double the program in each round.
static uint32_t price_of(const Simplifier *s, IrBlock *function) {
    if (function->size > TINY || s->inline_depth > 0) return function->size;
    uint32_t calls = 0;
    ir_walk(function, count_call, &calls);
    return calls ? calls - 1 : 0;
}

static bool pay_for(Simplifier *s, IrBlock *function, uint32_t largest) {
    if (s->is_in_functor || status_of(s, function) || function->size > largest) return false;
    uint32_t price = price_of(s, function);
    if (s->inline_depth >= DEEPEST_INLINING || price > s->context->growth_budget) return false;
    s->context->growth_budget -= price;
    return true;
}

static uint32_t worth_of(const IrValue *arg) {
    if (known_handler(arg)) return WITH_KNOWN_HANDLER;
    if (arg->function) return WITH_KNOWN_FUNCTION;
    bool is_data = ir_made_by(arg, IR_CONSTRUCT) || ir_made_by_primitive(arg, PRIM_BOX_FLOAT);
    return is_data ? WITH_KNOWN_DATA : SMALL;
}

// Whether the block, or a function that could be copied into it, raises to that handler.
static bool raises_to(const Simplifier *s, const IrInstr *handler, const IrBlock *block,
                      uint32_t calls, uint32_t *fuel) {
    if (block->kind == BLOCK_FUNCTION && (status_of(s, block) || block->size > WITH_KNOWN_HANDLER))
        return false;
    ir_each_instr (instr, block) {
        if (*fuel == 0) return false;
        --*fuel;
        if (instr->op == IR_RAISE && ir_clause_for(handler->signature, instr->effect) >= 0)
            return true;
        const IrBlock *callee = instr->op == IR_CALL && calls ? instr->args[0]->function : NULL;
        if (callee && raises_to(s, handler, callee, calls - 1, fuel)) return true;
        ir_each_block (inner, instr)
            if (inner->kind != BLOCK_FUNCTION && raises_to(s, handler, inner, calls, fuel))
                return true;
    }
    return false;
}

static bool raises_to_nearest(const Simplifier *s, const IrBlock *function) {
    uint32_t fuel = 2 * WITH_KNOWN_HANDLER;
    return s->nearest && raises_to(s, s->nearest, function, CALLS_FOLLOWED, &fuel);
}

// A call costs a loop all its registers, so it is worth much to be rid of the last.
static bool is_leaf_in_loop(const Simplifier *s, IrBlock *function) {
    if (s->loop_depth == 0 || function->size <= SMALL || function->size > LEAF_IN_LOOP)
        return false;
    uint32_t calls = 0;
    ir_walk(function, count_call, &calls);
    return calls == 0;
}

bool agrees_to_inline(Simplifier *s, IrBlock *function, IrValue *const *args) {
    if (!s->context->is_enabled[PASS_INLINE] || function->is_recursive) return false;
    uint32_t largest = raises_to_nearest(s, function) ? WITH_KNOWN_HANDLER : SMALL;
    if (is_leaf_in_loop(s, function)) largest = MAX(largest, LEAF_IN_LOOP);
    ARRAY_EACH (arg, args, function->param_count) largest = MAX(largest, worth_of(arg));
    return pay_for(s, function, largest);
}

// Whether it returns a structure, or a function that does, or what such a function returns.
static bool makes_module(const IrBlock *function, uint32_t depth) {
    const IrInstr *exit = ir_terminator(function);
    if (exit->op != IR_RETURN || depth == DEEPEST_FUNCTOR) return false;
    const IrValue *result = exit->args[0];
    const IrInstr *maker = ir_made_by(result, IR_CONSTRUCT), *call = ir_made_by(result, IR_CALL);
    if (maker) return maker->constructor->is_module;
    const IrBlock *inner = call ? call->args[0]->function : result->function;
    return inner && !inner->is_recursive && makes_module(inner, depth + 1);
}

bool agrees_to_dissolve(Simplifier *s, const IrBlock *function) {
    if (!s->context->is_enabled[PASS_INLINE] || function->is_recursive || status_of(s, function))
        return false;
    if (function->size > s->context->functor_budget || !makes_module(function, 0)) return false;
    s->context->functor_budget -= function->size;
    return true;
}

bool agrees_to_inline_clause(Simplifier *s, IrBlock *clause) {
    return s->context->is_enabled[PASS_INLINE] && pay_for(s, clause, LARGEST_CLAUSE);
}

bool agrees_to_copy_label(Simplifier *s, const IrBlock *label) {
    if (!s->has_census || label->is_recursive || label->jumps < 2 ||
        label->jumps > MOST_LABEL_COPIES)
        return false;
    uint32_t size = 0;
    bool builds = false;
    ir_each_instr (instr, label) {
        if (++size > LARGEST_COPIED_LABEL || instr->block_count) return false;
        if (ir_is_call(instr) && !ir_is_tail_call(instr)) return false;
        // A function with one call is moved there, so that call must not be read twice.
        if (instr->op == IR_CALL && instr->args[0]->function && instr->args[0]->uses == 1)
            return false;
        builds |= instr->op == IR_CONSTRUCT;
    }
    if (!builds || size > s->context->growth_budget) return false;
    s->context->growth_budget -= size;
    return true;
}

// Recursion under a constructor is left to become a loop.
static bool only_computes(const IrBlock *block) {
    ir_each_instr (instr, block) {
        if (instr->op == IR_CONSTRUCT || instr->op == IR_PERFORM) return false;
        if (instr->op == IR_CALL && instr->args[0]->function && instr->args[0]->uses == 1)
            return false;
        ir_each_block (inner, instr)
            if ((inner->kind == BLOCK_FUNCTION && instr->op != IR_ABORT) || !only_computes(inner))
                return false;
    }
    return true;
}

static bool exposes_shared_calls(const Simplifier *s, const IrBlock *function) {
    return s->context->is_enabled[PASS_SHARE_CALLS] && has_overlapping_calls(function);
}

bool agrees_to_unroll(const Simplifier *s, const IrBlock *function) {
    return s->unrolls && s->has_census && function->is_recursive &&
           (function->size <= LARGEST_UNROLLED || exposes_shared_calls(s, function)) &&
           only_computes(function);
}

bool agrees_to_specialise(Simplifier *s, IrBlock *function, IrValue *const *args,
                          Specialisation *plan) {
    if (!s->context->is_enabled[PASS_SPECIALISE] || !function->is_recursive) return false;
    *plan = (Specialisation){function, .under = raises_to_nearest(s, function) ? s->nearest : NULL};
    uint32_t largest = plan->under ? WITH_KNOWN_HANDLER : 0;
    ir_each_param (param, function) {
        uint32_t worth = worth_of(args[param_index]);
        if (!param->is_invariant || worth < WITH_KNOWN_FUNCTION) continue;
        plan->fixed[param_index] = args[param_index];
        largest = MAX(largest, worth);
    }
    return largest > 0 && pay_for(s, function, largest);
}

static bool serves(const Simplifier *s, const Specialisation *known, const IrBlock *function,
                   IrValue *const *args) {
    if (known->original != function || (known->under && known->under != s->nearest)) return false;
    ARRAY_EACH (fixed, known->fixed, function->param_count)
        if (fixed && fixed != args[fixed_index]) return false;
    return true;
}

const Specialisation *find_specialisation(const Simplifier *s, const IrBlock *function,
                                          IrValue *const *args) {
    uint32_t count = s->specialisations.count;
    for (uint32_t i = count; i-- > count - MIN(count, SPECIALISATIONS_SEARCHED);)
        if (serves(s, &s->specialisations.items[i], function, args))
            return &s->specialisations.items[i];
    return NULL;
}
