// loops.c: hoists invariant arithmetic, and skips loops that only count.
//
// Loads and checks have left a loop already, by peeling (lift/flow.c). What remains to hoist is
// arithmetic on paths that not every turn takes, which is safe to compute even if it is not needed.
#include "vm/native/lir/graph.h"
#include "vm/native/optimise/optimise.h"
#include "vm/native/optimise/ranges.h"

// Makes the builder append to a loop's preheader. Returns its jump, to be appended again.
static LirInstr *open_preheader(LirFunction *f, const LirEdge *entry) {
    f->block = entry->from;
    f->at = lir_terminator(f->block)->at;
    return vec_pop(&f->block->instrs);
}

static bool can_hoist(const LirLoop *loop, const LirInstr *instr) {
    if (lir_class(instr) != LIR_PURE) return false;
    lir_each_arg (arg, instr)
        if (!lir_is_invariant(loop, arg)) return false;
    return true;
}

// Inner loops come first, so a value moves out as far as it can.
void lir_hoist_invariants(LirFunction *f) {
    vec_each (loop, &f->loops) {
        const LirEdge *entry = lir_loop_entry(loop);
        if (!entry || loop->has_call) continue;
        LirInstr *jump = open_preheader(f, entry);
        lir_each_in_loop (block, f, loop) {
            if (block->loop != loop || block->is_cold) continue;
            uint32_t kept = 0;
            vec_each (instr, &block->instrs) {
                if (can_hoist(loop, instr))
                    lir_append(f, instr);
                else
                    block->instrs.items[kept++] = instr;
            }
            block->instrs.count = kept;
        }
        lir_append(f, jump);
    }
}

// A loop that does nothing but add to its parameters, until some counter reaches a bound, has
// values after n turns that a formula gives. The loop itself stays, but starts from those values,
// with n as large as is sure to be run. So it makes its last test or two itself, and no case of an
// empty, endless or wrapping loop needs an argument of its own.

// Each turn adds `constant`, and adds or subtracts `term` unless that is NULL.
typedef struct {
    int64_t constant;
    LirOp op;
    LirInstr *term; // an invariant, or a parameter whose own step is constant
} Step;

typedef struct {
    LirFunction *f;
    const LirLoop *loop;
    LirEdge *entry;
    Step *steps; // by parameter
} Counted;

// A parameter of the loop that steps by a constant.
static bool is_counter(const Counted *c, const LirInstr *value) {
    return value->op == LIR_PARAMETER && value->block == c->loop->header &&
           !c->steps[value->number].term;
}

static bool find_step(const LirInstr *param, LirInstr *next, Step *step) {
    const LirInstr *rest = without_addend(next, &step->constant);
    if (rest == param) return true;
    if (rest->op != LIR_ADD && rest->op != LIR_SUB) return false;
    bool is_first = rest->args[0] == param;
    step->op = rest->op;
    step->term = rest->args[is_first];
    return is_first || (rest->op == LIR_ADD && rest->args[1] == param);
}

static bool find_steps(const Counted *c) {
    const LirBlock *header = c->loop->header;
    vec_each (param, &header->params)
        if (param->type != TYPE_WORD ||
            !find_step(param, header->entries.items[1]->args[param_index], &c->steps[param_index]))
            return false;
    ARRAY_EACH (step, c->steps, header->params.count)
        if (step.term && !lir_is_invariant(c->loop, step.term) && !is_counter(c, step.term))
            return false;
    return true;
}

// Lists the edges that stay in the loop, if its instructions are pure and each of its tests may
// leave it, so that every turn takes one path. Returns whether that is so.
static bool find_tests(const Counted *c, LirEdges *stays) {
    lir_each_in_loop (block, c->f, c->loop) {
        vec_each (instr, &block->instrs)
            if (lir_class(instr) != LIR_PURE && instr != lir_terminator(block)) return false;
        if (lir_terminator(block)->op == LIR_JUMP) continue;
        if (lir_terminator(block)->op != LIR_BRANCH) return false;
        bool first_leaves = lir_leaves_loop(block->edges.items[0]);
        if (!lir_leaves_loop(block->edges.items[!first_leaves])) return false;
        vec_push(c->f->arena, stays, block->edges.items[first_leaves]);
    }
    return stays->count > 0;
}

// A number of turns in which a test is sure to stay in the loop, or NULL: as many whole steps as
// fit between the counter and its bound, so that it neither reaches that nor wraps past it.
static LirInstr *turns_until(const Counted *c, LirCondition stays, LirInstr *tested,
                             LirInstr *bound) {
    LirFunction *f = c->f;
    int64_t offset;
    const LirInstr *counter = without_addend(tested, &offset);
    if (!is_counter(c, counter) || !lir_is_invariant(c->loop, bound)) return NULL;
    int64_t step = c->steps[counter->number].constant;
    uint64_t stride = step < 0 ? -(uint64_t)step : (uint64_t)step;
    bool approaches = step > 0 ? stays == IS_LESS || stays == IS_NOT_GREATER
                               : stays == IS_GREATER || stays == IS_NOT_LESS;
    if (__builtin_popcountll(stride) != 1 || (!approaches && stays != IS_NOT_EQUAL)) return NULL;
    LirInstr *start = lir_with(f, LIR_ADD, c->entry->args[counter->number], offset);
    LirInstr *low = step > 0 ? start : bound, *high = step > 0 ? bound : start;
    LirInstr *turns =
        lir_with(f, LIR_SHR, lir_binary(f, LIR_SUB, high, low), __builtin_ctzll(stride));
    return approaches ? lir_select(f, IS_LESS, low, high, turns, lir_word(f, 0)) : turns;
}

// The least of those for all the tests, or NULL.
static LirInstr *sure_turns(const Counted *c, const LirEdges *stays) {
    LirInstr *least = NULL;
    vec_each (stay, stays) {
        LirCondition condition;
        LirInstr *a, *b;
        if (!edge_implies(stay, &condition, &a, &b) || condition >= IS_BELOW) return NULL;
        LirInstr *turns = turns_until(c, condition, a, b);
        if (!turns) turns = turns_until(c, lir_mirror(condition), b, a);
        if (!turns) return NULL;
        least = least ? lir_select(c->f, IS_BELOW, turns, least, turns, least) : turns;
    }
    return least;
}

// n (n - 1) / 2, with the even factor halved first, so that the product may wrap.
static LirInstr *triangle(LirFunction *f, LirInstr *n) {
    LirInstr *odd = lir_with(f, LIR_OR, lir_with(f, LIR_ADD, n, -1), 1);
    return lir_binary(f, LIR_MUL, lir_with(f, LIR_SHR, n, 1), odd);
}

// The sum of the values that a term takes in the first turns.
static LirInstr *total_of(const Counted *c, LirInstr *term, LirInstr *turns) {
    LirFunction *f = c->f;
    if (!is_counter(c, term)) return lir_binary(f, LIR_MUL, turns, term);
    LirInstr *starts = lir_binary(f, LIR_MUL, turns, c->entry->args[term->number]);
    LirInstr *steps = lir_with(f, LIR_MUL, triangle(f, turns), c->steps[term->number].constant);
    return lir_binary(f, LIR_ADD, starts, steps);
}

static LirInstr *value_after(const Counted *c, uint32_t index, LirInstr *turns) {
    LirFunction *f = c->f;
    Step step = c->steps[index];
    LirInstr *value =
        lir_binary(f, LIR_ADD, lir_with(f, LIR_MUL, turns, step.constant), c->entry->args[index]);
    return step.term ? lir_binary(f, step.op, value, total_of(c, step.term, turns)) : value;
}

static void skip_turns(const Counted *c, const LirEdges *stays) {
    LirInstr *jump = open_preheader(c->f, c->entry), *turns = sure_turns(c, stays);
    if (turns) {
        const LirInstrs *params = &c->loop->header->params;
        LirInstr **values = arena_array(c->f->arena, LirInstr *, params->count);
        for (uint32_t i = 0; i < params->count; i++) values[i] = value_after(c, i, turns);
        c->entry->args = values;
    }
    lir_append(c->f, jump);
}

void lir_skip_counted_loops(LirFunction *f) {
    vec_each (loop, &f->loops) {
        Counted c = {f, loop, lir_loop_entry(loop),
                     arena_array(f->arena, Step, loop->header->params.count)};
        if (!c.entry || loop->has_inner_loop || loop->header->entries.count != 2) continue;
        LirEdges stays = {0};
        if (find_tests(&c, &stays) && find_steps(&c)) skip_turns(&c, &stays);
    }
}
