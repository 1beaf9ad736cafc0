// accumulate.c: give recursion under an associative and commutative operator an accumulator.
//
//     fn f(xs):                        fn f(xs): loop again(xs, total = 1):
//       ... return(1)                    ... return(mul(total, 1))
//       ... r = call f(rest)      =>     ... t = mul(x, total)
//           t = mul(x, r)                    jump again(rest, t)
//           return(t)
//
// Integers wrap, so +, *, and, or and xor give exactly the same in any order. Only what is total
// and silent may stand between the call and the return, so nothing observable moves. A function
// that returns a sum on one path has integers for all its results, since none can branch on a type.
//
// The frames that are saved must not be missed, in any of three ways:
//
// - A backtrace lists them. So the function must be unable to fail, or to run code that is unknown.
//   It then cannot be captured either.
// - A recursion that never ends fills memory with them and is reported, where a loop would hang. So
//   one parameter must make progress on every turn: to a part of itself, or towards a limit. If the
//   code only tests for having hit the limit, a turn that has missed it is still a call.
// - A tail call becomes an ordinary one, so it must not be one that can lead back to the function.
//
// Needs: a census.
#include "ir/rewrite.h"
#include "passes/pass.h"
#include "passes/recursion/effects.h"
#include "passes/recursion/progress.h"

enum { LARGEST_FUNCTION = 200, DEEPEST_LIMIT = 3 };

// A call of the function whose result is only combined with other values, and then returned.
typedef struct {
    IrInstr *call, *first_use, *exit;
    Primitive combiner;
    const Branch *branch;
} Site;

typedef struct {
    IrProgram *program;
    Arena *arena;
    IrBlock *function;
    const IrBlock *loop; // that its tail calls have become, or NULL
    VEC(Site) sites;
    IrInstrs returns, back_edges;
    IrValues locals;
    bool has_tail_call, has_own_tail_call;
} Recursion;

// The parameter that shows the loop to end, and the sites that are to become its jumps.
typedef struct {
    uint32_t index;
    IrValue *variable; // the parameter, or what stands for it in the loop of tail calls
    Progress progress;
    Primitive combiner;
} Measure;

// Whether a site becomes a jump: always, or if `limit` is set, while the measure is short of that.
typedef struct {
    bool jumps;
    IrValue *limit;
} Turn;

// ---- Finding the sites

// The operator with which `instr` combines `value` with something else, or PRIM_COUNT.
static Primitive operator_on(const IrInstr *instr, const IrValue *value) {
    if (instr->op != IR_PRIMITIVE) return PRIM_COUNT;
    switch (instr->primitive) {
    case PRIM_SUB: return instr->args[0] == value ? PRIM_ADD : PRIM_COUNT;
    case PRIM_ADD:
    case PRIM_MUL:
    case PRIM_AND:
    case PRIM_OR:
    case PRIM_XOR:
    case PRIM_BOOL_AND:
    case PRIM_BOOL_OR: return instr->primitive;
    default: return PRIM_COUNT;
    }
}

static int64_t identity_of(Primitive combiner) {
    return combiner == PRIM_AND ? -1 : combiner == PRIM_MUL || combiner == PRIM_BOOL_AND;
}

static bool reads(const IrInstr *instr, const IrValue *value) {
    ir_each_arg (arg, instr)
        if (arg == value) return true;
    return false;
}

static bool find_site(const IrBlock *function, IrInstr *call, Site *site) {
    if (exact_callee(call) != function) return false;
    *site = (Site){.call = call};
    const IrValue *pending = call->result;
    for (site->exit = call->next; site->exit->next; site->exit = site->exit->next) {
        IrInstr *instr = site->exit;
        if (pending->uses != 1 || !ir_is_movable(instr)) return false;
        if (!reads(instr, pending)) continue;
        Primitive combiner = operator_on(instr, pending);
        if (combiner == PRIM_COUNT || (site->first_use && combiner != site->combiner)) return false;
        if (!site->first_use) site->first_use = instr;
        site->combiner = combiner;
        pending = instr->result;
    }
    return site->first_use && site->exit->op == IR_RETURN && site->exit->args[0] == pending;
}

static bool has_site(const IrBlock *function, const IrBlock *block) {
    ir_each_instr (instr, block) {
        if (instr->op == IR_CALL && find_site(function, instr, &(Site){0})) return true;
        ir_each_block (inner, instr)
            if (inner->kind != BLOCK_FUNCTION && !inner->is_cold && has_site(function, inner))
                return true;
    }
    return false;
}

static void survey(Recursion *r, const IrBlock *block, const Branch *branch) {
    ir_each_param (param, block)
        if (block != r->function || !param->is_invariant) vec_push(r->arena, &r->locals, param);
    ir_each_instr (instr, block) {
        Site site;
        if (!block->is_cold && find_site(r->function, instr, &site)) {
            site.branch = branch;
            vec_push(r->arena, &r->sites, site);
        }
        if (instr->result) vec_push(r->arena, &r->locals, instr->result);
        if (instr->op == IR_RETURN) vec_push(r->arena, &r->returns, instr);
        if (instr->op == IR_JUMP && instr->target == r->loop)
            vec_push(r->arena, &r->back_edges, instr);
        if (ir_is_tail_call(instr)) {
            r->has_tail_call = true;
            r->has_own_tail_call |= exact_callee(instr) == r->function;
        }
        ir_each_block (inner, instr) {
            Branch taken = {instr, inner, branch};
            if (inner->kind == BLOCK_LABEL) survey(r, inner, branch);
            if (inner->kind == BLOCK_ARM)
                survey(r, inner, arena_copy(r->arena, &taken, sizeof taken));
        }
    }
}

// ---- Showing that the loop ends

static bool is_invariant(const Recursion *r, const IrValue *value, int depth) {
    bool is_local = false;
    vec_each (local, &r->locals) is_local |= local == value;
    if (!is_local) return true;
    const IrInstr *maker = ir_made_by(value, IR_FIELD);
    if (!maker) maker = ir_made_by(value, IR_PRIMITIVE);
    if (!maker || !ir_is_movable(maker) || depth == DEEPEST_LIMIT) return false;
    ir_each_arg (arg, maker)
        if (!is_invariant(r, arg, depth + 1)) return false;
    return true;
}

static Turn turn_at(const Recursion *r, const Site *site, const Measure *measure) {
    const IrValue *next = site->call->args[1 + measure->index];
    if (site->combiner != measure->combiner ||
        progress_between(measure->variable, next) != measure->progress)
        return (Turn){0};
    if (measure->progress == PROGRESS_PART) return (Turn){.jumps = true};
    if (!ir_made_by_primitive(next, PRIM_ADD)) return (Turn){true, ir_integer(r->program, 0)};
    unsigned beyond = measure->progress == PROGRESS_DOWN ? MAY_BE_BELOW : MAY_BE_ABOVE;
    Turn turn = {0};
    for (const Branch *branch = site->branch; branch; branch = branch->outer) {
        Comparison known = comparison_in(branch, measure->variable);
        if (!known.limit || !is_invariant(r, known.limit, 0)) continue;
        if (!(known.orders & beyond)) return (Turn){.jumps = true};
        if (known.orders == (MAY_BE_BELOW | MAY_BE_ABOVE)) turn = (Turn){true, known.limit};
    }
    return turn;
}

// The measure that a site suggests for a parameter, if no tail call undoes its progress.
static bool suggest(const Recursion *r, const Site *site, uint32_t index, Measure *measure) {
    *measure = (Measure){index, r->function->params[index], .combiner = site->combiner};
    const IrInstr *entry = r->function->first;
    uint32_t carried = 0, count = r->loop ? entry->arg_count : 0;
    while (carried < count && entry->args[carried] != measure->variable) carried++;
    if (carried < count) measure->variable = r->loop->params[carried];
    measure->progress = progress_between(measure->variable, site->call->args[1 + index]);
    if (measure->progress == PROGRESS_UNKNOWN || measure->progress == PROGRESS_NONE) return false;
    if (carried == count) return true;
    vec_each (jump, &r->back_edges) {
        Progress progress = progress_between(measure->variable, jump->args[carried]);
        if (progress != PROGRESS_NONE && progress != measure->progress) return false;
    }
    return true;
}

// Prefers the measure under which most sites become jumps, and those that need no test.
static bool choose_measure(const Recursion *r, Measure *best) {
    uint32_t best_score = 0;
    vec_each (model, &r->sites) {
        for (uint32_t index = 0; index < r->function->param_count; index++) {
            Measure measure;
            if (!suggest(r, &model, index, &measure)) continue;
            uint32_t score = 0;
            vec_each (site, &r->sites) {
                Turn turn = turn_at(r, &site, &measure);
                if (turn.jumps) score += turn.limit ? 2 : 3;
            }
            if (score > best_score) *best = measure;
            best_score = MAX(best_score, score);
        }
        if (best_score) break;
    }
    return best_score > 0;
}

// ---- Rewriting

static void return_combined(IrBuilder *b, Primitive combiner, IrValue *total, IrValue *value) {
    ir_return(b, ir_raw_primitive(b, combiner, (IrValue *[]){total, value}));
}

static void go_round(const Recursion *r, const Site *site, const Measure *measure, IrBlock *loop,
                     IrValue *limit) {
    IrInstr call = *site->call;
    ir_each_arg (arg, site->first_use)
        if (arg == call.result)
            site->first_use->args[arg_index] = loop->params[loop->param_count - 1];
    ir_remove(site->call);
    IrValue *total = site->exit->args[0];
    IrBuilder b = ir_builder_for(r->program, ir_overwrite(r->program, site->exit).place, &call);
    if (limit) {
        Primitive is_short = measure->progress == PROGRESS_DOWN ? PRIM_GT : PRIM_LT;
        IrValue *goes_on = ir_raw_primitive(&b, is_short, (IrValue *[]){measure->variable, limit});
        IrInstr *choice = ir_switch(&b, goes_on, 2);
        ir_begin(&b, ir_integer_arm(&b, choice, 0, false));
        choice->blocks[0]->is_cold = true;
        return_combined(&b, site->combiner, total,
                        ir_call(&b, call.args[0], call.args + 1, call.arg_count - 1));
        ir_begin(&b, ir_integer_arm(&b, choice, 1, true));
    }
    IrInstr *jump = ir_emit(&b, IR_JUMP, call.args + 1, call.arg_count - 1);
    jump->target = loop;
    ir_add_args(r->program, jump, &total, 1);
}

static void rewrite(const Recursion *r, const Measure *measure) {
    IrValue *identity = ir_integer(r->program, identity_of(measure->combiner));
    IrBlock *loop = ir_wrap_in_loop(r->program, r->function, &identity, 1);
    IrValue *total = loop->params[loop->param_count - 1];
    total->name = symbol_of(r->program->symbols, "total");
    total->rep = REP_IMM;
    vec_each (site, &r->sites) {
        Turn turn = turn_at(r, &site, measure);
        if (turn.jumps) go_round(r, &site, measure, loop, turn.limit);
    }
    vec_each (exit, &r->returns) {
        if (exit->op != IR_RETURN) continue; // it was a site's
        IrValue *value = exit->args[0];
        IrBuilder b = ir_overwrite(r->program, exit);
        return_combined(&b, measure->combiner, total, value);
    }
}

typedef struct {
    const PassContext *context;
    Arena arena;
    bool has_changed;
} Accumulator;

// Sharing a call saves the whole tree of calls below it, which is far more than a loop saves.
static bool is_left_for_sharing(const PassContext *context, const IrBlock *function) {
    return context->is_enabled[PASS_UNROLL] && context->is_enabled[PASS_SHARE_CALLS] &&
           has_overlapping_calls(function);
}

static void accumulate(Accumulator *a, IrBlock *function) {
    if (function->size > LARGEST_FUNCTION || !has_site(function, function)) return;
    Effects effects = effects_of(function);
    if (effects & MAY_FAIL || is_left_for_sharing(a->context, function)) return;
    Recursion r = {.program = a->context->program, .arena = &a->arena, .function = function};
    if (function->first->op == IR_LOOP) r.loop = function->first->blocks[0];
    survey(&r, function, NULL);
    if (r.has_own_tail_call || (r.has_tail_call && effects & MAY_REENTER)) return;
    Measure measure = {0};
    if (!choose_measure(&r, &measure)) return;
    rewrite(&r, &measure);
    a->has_changed = true;
}

static void visit(IrInstr *instr, void *accumulator) {
    if (instr->op != IR_FUNCTIONS) return;
    ir_each_block (function, instr)
        if (function->is_recursive) accumulate(accumulator, function);
}

PassResult introduce_accumulators(PassContext *context) {
    Accumulator accumulator = {.context = context};
    ir_walk(context->program->main, visit, &accumulator);
    arena_free(&accumulator.arena);
    return pass_progress(accumulator.has_changed);
}
