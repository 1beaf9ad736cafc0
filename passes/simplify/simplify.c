// simplify.c: rebuild the program once, folding, inlining and specialising on the way.
//
// Every variable is renamed as it is copied, so a body can be copied anywhere that its free
// variables are in scope. A function with one call is not copied but moved there. What is left
// unused is for the next census to remove, and what that uncovers is for the next round.
// Needs: a census.
#include "ir/origins.h"
#include "passes/simplify/fold.h"
#include "passes/simplify/joins.h"
#include "passes/simplify/policy.h"

// Where a value goes. A return leads to `exit`, or out of the output function if that is NULL.
typedef struct {
    Join *exit;
    bool is_tail; // the value is returned at once
} Destination;

static void simplify_chain(Simplifier *s, IrInstr *instr, Join *exit);

static bool is_in_library(const Simplifier *s, Span span) {
    const Source *source = source_containing(s->context->sources, span.start);
    return source && source->is_library;
}

// A user learns more from the place of the call than from a line of the library.
static Span reported_span(const Simplifier *s, Span span) {
    return s->call_site.start && is_in_library(s, span) ? s->call_site : span;
}

// What is built next stands for `instr`.
static void follow(Simplifier *s, const IrInstr *instr) {
    CallSite call = s->inlining;
    s->b.span = reported_span(s, instr->span);
    s->b.origin = instr->origin;
    if (!call.exists) return;
    if (!instr->origin) {
        s->b.span = call.span;
        s->b.origin = call.origin;
    } else if (instr->result && call.origin) {
        s->b.origin = ir_inlined_origin(s->b.program, instr->origin, call.span, call.origin, NULL);
    }
}

static IrValue **resolve_args(Simplifier *s, const IrInstr *instr) {
    IrValue **args = arena_array(&s->scratch, IrValue *, instr->arg_count);
    ir_each_arg (arg, instr) args[arg_index] = resolve(s, arg);
    return args;
}

// An output instruction like `instr`, with its blocks yet to be made.
static IrInstr *copy_instr(Simplifier *s, const IrInstr *instr) {
    IrInstr *copy =
        ir_instr(s->b.program, instr->op, instr->arg_count, instr->block_count, s->b.span);
    ir_copy_details(copy, instr);
    ir_each_arg (arg, instr) copy->args[arg_index] = resolve(s, arg);
    return copy;
}

static IrValue *place(Simplifier *s, IrInstr *instr, bool has_result) {
    ir_insert(&s->b, instr);
    if (has_result) ir_define(&s->b, instr, REP_ANY);
    s->size++;
    observe(s, instr);
    return instr->result;
}

static void deliver(Simplifier *s, IrValue *value, Join *exit) {
    if (exit) {
        join_jump(s, exit, &value, 1);
        return;
    }
    ir_return(&s->b, value);
    s->size++;
}

// ---- Functions

// An empty output function for `function`, without the parameters that are `fixed`.
static IrBlock *declare_function(Simplifier *s, const IrBlock *function, IrValue *const *fixed) {
    IrBlock *copy = ir_block(s->b.program, BLOCK_FUNCTION, 0, function->span);
    copy->name = function->name;
    copy->is_recursive = function->is_recursive;
    copy->params = arena_array(&s->b.program->arena, IrValue *, function->param_count);
    set_status(s, copy, FUNCTION_BUSY);
    ir_each_param (param, function) {
        if (fixed && fixed[param_index]) {
            replace_with(s, param, fixed[param_index]);
            continue;
        }
        IrValue *own = copy->params[copy->param_count++] = rename_variable(s, param);
        own->is_invariant = param->is_invariant;
    }
    return copy;
}

static void name_function(Simplifier *s, IrInstr *group, IrBlock *function) {
    function->self = ir_variable(s->b.program, function->name, REP_PTR);
    function->self->function = function;
    function->self->definition = group;
}

// `under` is the searching handler whose body alone runs the function, or NULL.
static void fill_under(Simplifier *s, IrBlock *copy, const IrBlock *function,
                       const IrInstr *under) {
    FactScope facts = facts_enter(s);
    const IrInstr *nearest = s->nearest;
    CallSite inlining = s->inlining;
    uint32_t region = s->region, start = s->size;
    IrBuilder outside = s->b;
    ir_begin(&s->b, copy);
    s->inlining.exists = false;
    forget_recent(s);
    s->nearest = under;
    simplify_chain(s, function->first, NULL);
    s->nearest = nearest;
    s->inlining = inlining;
    s->b = outside;
    facts_leave(s, &facts);
    s->region = region;
    copy->size = s->size - start;
    set_status(s, copy, FUNCTION_READY);
}

static void fill_function(Simplifier *s, IrBlock *copy, const IrBlock *function) {
    fill_under(s, copy, function, NULL);
}

// The function is read twice, so its parameters must stand for those of each copy in turn.
static void fill_unrolled(Simplifier *s, IrBlock *copy, const IrBlock *function) {
    IrBlock *spare = declare_function(s, function, NULL);
    fill_function(s, spare, function);
    spare->self = copy->self;
    ir_each_param (param, function) ir_replace(&s->renaming, param, copy->params[param_index]);
    s->unrolled = spare;
    fill_function(s, copy, function);
    s->unrolled = NULL;
}

static bool is_called_once(const Simplifier *s, const IrBlock *function) {
    return s->has_census && s->context->is_enabled[PASS_INLINE] && function->self->uses == 1 &&
           function->self->calls == 1;
}

static void simplify_group(Simplifier *s, const IrInstr *group) {
    IrInstr *copy = copy_instr(s, group);
    copy->block_count = 0;
    ir_each_block (function, group) {
        if (is_called_once(s, function)) {
            set_status(s, function, FUNCTION_DEFERRED);
            continue;
        }
        IrBlock *own = copy->blocks[copy->block_count++] = declare_function(s, function, NULL);
        name_function(s, copy, own);
        ir_replace(&s->renaming, function->self, own->self);
    }
    if (copy->block_count == 0) return;
    place(s, copy, false);
    ir_each_block (function, group) {
        if (is_called_once(s, function)) continue;
        IrBlock *own = ir_replaced(&s->renaming, function->self)->function;
        (agrees_to_unroll(s, function) ? fill_unrolled : fill_function)(s, own, function);
    }
}

// ---- Calls. Each gives the output value, or NULL if the output block has been ended.

static IrValue *expand(Simplifier *s, IrBlock *function, IrValue *const *args, Destination to) {
    bool had_census = s->has_census, is_moved = status_of(s, function) == FUNCTION_DEFERRED;
    Join *join = to.is_tail ? to.exit : join_open(s);
    ir_each_param (param, function) replace_with(s, param, args[param_index]);
    s->has_changed = true;
    s->has_census = is_moved;
    Span outer_site = s->call_site;
    CallSite inlining = s->inlining;
    s->inlining = (CallSite){true, s->b.span, s->b.origin};
    if (!is_in_library(s, s->b.span)) s->call_site = s->b.span;
    s->inline_depth += !is_moved;
    set_status(s, function, FUNCTION_BUSY);
    simplify_chain(s, function->first, join);
    set_status(s, function, FUNCTION_READY);
    s->inline_depth -= !is_moved;
    s->call_site = outer_site;
    s->b.span = s->inlining.span;
    s->b.origin = s->inlining.origin;
    s->inlining = inlining;
    s->has_census = had_census;
    return to.is_tail ? NULL : join_close_with_result(s, join);
}

static IrValue *place_call(Simplifier *s, IrValue *callee, IrValue *const *args, uint32_t count) {
    s->size++;
    forget_recent(s);
    return ir_call(&s->b, callee, args, count);
}

// A partial call becomes a function, which later calls can see through.
static IrValue *close_over(Simplifier *s, IrValue *callee, IrValue *const *args, uint32_t count) {
    const IrBlock *function = callee->function;
    IrBlock *partial = ir_function(&s->b, function->name, function->param_count - count);
    IrValue *all[IR_MAX_ARITY];
    ir_each_param (param, function) {
        all[param_index] =
            param_index < count ? args[param_index] : partial->params[param_index - count];
        if (param_index >= count) all[param_index]->name = param->name;
    }
    IrPlace outside = ir_begin(&s->b, partial);
    ir_return(&s->b, ir_call(&s->b, callee, all, function->param_count));
    ir_move(&s->b, outside);
    partial->size = 2;
    s->size += 3;
    s->has_changed = true;
    return partial->self;
}

// A function needs a parameter, so a clone whose arguments are all fixed takes an unused one.
static IrValue *call_clone(Simplifier *s, const Specialisation *known, IrValue *const *args) {
    IrValue *rest[IR_MAX_ARITY];
    uint32_t count = 0;
    ARRAY_EACH (fixed, known->fixed, known->original->param_count)
        if (!fixed) rest[count++] = args[fixed_index];
    if (count == 0) rest[count++] = ir_integer(s->b.program, 0);
    return place_call(s, known->clone->self, rest, count);
}

static void specialise(Simplifier *s, IrBlock *function, Specialisation *plan) {
    IrInstr *group = ir_function_group(&s->b, 1);
    IrBlock *clone = plan->clone = group->blocks[0] = declare_function(s, function, plan->fixed);
    if (clone->param_count == 0)
        clone->params[clone->param_count++] = ir_variable(s->b.program, NULL, REP_IMM);
    name_function(s, group, clone);
    vec_push(&s->scratch, &s->specialisations, *plan);

    bool had_census = s->has_census;
    s->has_census = false;
    s->inline_depth++;
    set_status(s, function, FUNCTION_BUSY);
    fill_under(s, clone, function, plan->under);
    set_status(s, function, FUNCTION_READY);
    s->inline_depth--;
    s->has_census = had_census;
    s->has_changed = true;
}

static IrValue *simplify_call(Simplifier *s, IrValue *callee, IrValue *const *args, uint32_t count,
                              Destination to) {
    IrBlock *function = callee->function;
    if (!function) return place_call(s, callee, args, count);
    uint32_t arity = function->param_count;
    if (count < arity) return close_over(s, callee, args, count);

    IrValue *result;
    Specialisation plan;
    const Specialisation *known = find_specialisation(s, function, args);
    if (s->unrolled && s->unrolled->self == callee && !status_of(s, s->unrolled) &&
        count == arity) {
        result = expand(s, s->unrolled, args, to);
    } else if (known) {
        result = call_clone(s, known, args);
    } else if (agrees_to_dissolve(s, function)) {
        bool was_in_functor = s->is_in_functor;
        s->is_in_functor = true;
        result = expand(s, function, args, (Destination){to.exit, to.is_tail && count == arity});
        s->is_in_functor = was_in_functor;
    } else if (status_of(s, function) == FUNCTION_DEFERRED || agrees_to_inline(s, function, args)) {
        result = expand(s, function, args, (Destination){to.exit, to.is_tail && count == arity});
    } else if (agrees_to_specialise(s, function, args, &plan)) {
        specialise(s, function, &plan);
        result = call_clone(s, &plan, args);
    } else {
        return place_call(s, callee, args, count);
    }

    if (!result || count == arity) return result;
    return simplify_call(s, result, args + arity, count - arity, to);
}

static IrValue *simplify_application(Simplifier *s, const IrInstr *call, Destination to) {
    IrValue *callee = call->args[0], *args[IR_MAX_ARITY];
    if (!callee->function || status_of(s, callee->function) != FUNCTION_DEFERRED)
        callee = resolve(s, callee);
    for (uint32_t i = 1; i < call->arg_count; i++) args[i - 1] = resolve(s, call->args[i]);
    return simplify_call(s, callee, args, call->arg_count - 1, to);
}

static IrValue *simplify_perform(Simplifier *s, IrInstr *perform, Destination to) {
    const IrInstr *handler = known_handler(perform->args[0]);
    IrBlock *clause = handler ? handler->blocks[INSTALL_CLAUSES + perform->index] : NULL;
    if (clause && agrees_to_inline_clause(s, clause)) return expand(s, clause, perform->args, to);
    return place(s, perform, true);
}

// No capture parts a deep handler from the frames just inside it, so their raises need no search.
static IrValue *simplify_raise(Simplifier *s, IrInstr *raise, Destination to) {
    int clause = s->nearest ? ir_clause_for(s->nearest->signature, raise->effect) : -1;
    if (clause < 0) return place(s, raise, true);
    IrInstr *perform = ir_instr(s->b.program, IR_PERFORM, 1, 0, raise->span);
    perform->args[0] = s->nearest->blocks[0]->params[0];
    perform->signature = s->nearest->signature;
    perform->index = (uint32_t)clause;
    ir_add_args(s->b.program, perform, raise->args, raise->arg_count);
    s->has_changed = true;
    return simplify_perform(s, perform, to);
}

static bool resolves_raises(const Simplifier *s, const IrInstr *handler) {
    return s->context->is_enabled[PASS_RESOLVE] && handler->signature->effects &&
           !handler->signature->is_shallow;
}

// An instruction whose blocks are functions that only it can run. They are built last to first,
// so that a handler's clauses are ready to be inlined into its body.
static IrValue *simplify_control(Simplifier *s, const IrInstr *instr) {
    IrInstr *copy = copy_instr(s, instr);
    for (uint32_t i = instr->block_count; i-- > 0;) {
        IrBlock *part = copy->blocks[i] = declare_function(s, instr->blocks[i], NULL);
        bool is_body = i == 0 && (instr->op == IR_HANDLE || instr->op == IR_INSTALL);
        if (is_body) part->params[0]->definition = copy;
        fill_under(s, part, instr->blocks[i], is_body && resolves_raises(s, copy) ? copy : NULL);
    }
    return place(s, copy, instr->result != NULL);
}

static IrValue *simplify_plain(Simplifier *s, const IrInstr *instr) {
    IrInstr *copy = copy_instr(s, instr);
    IrValue *folded = fold(s, copy);
    s->has_changed |= folded != NULL;
    if (folded) return folded;
    IrValue *result = place(s, copy, instr->result != NULL);
    if (copy->op == IR_PRIMITIVE && primitive_info[copy->primitive].effect == EFFECT_STOPS)
        ir_unreachable(&s->b);
    return result;
}

// ---- Control flow. Each gives the instruction to read next, or NULL at the end of the block.

static IrInstr *simplify_switch(Simplifier *s, const IrInstr *choice, Join *exit) {
    IrValue *subject = resolve(s, choice->args[0]);
    const IrBlock *taken = known_arm(s, subject, choice);
    if (taken) {
        s->has_changed = true;
        return taken->first;
    }
    IrInstr *copy = copy_instr(s, choice);
    place(s, copy, false);
    FactScope facts = facts_enter(s);
    ir_each_block (arm, choice) {
        IrBlock *own = copy->blocks[arm_index] = ir_block(s->b.program, BLOCK_ARM, 0, arm->span);
        own->integer = arm->integer;
        own->constructor = arm->constructor;
        own->is_cold = arm->is_cold;
        facts_leave(s, &facts);
        learn_arm(s, subject, own);
        ir_begin(&s->b, own);
        IrBlock *unrolled = s->unrolled;
        if (arm->is_cold) s->unrolled = NULL;
        simplify_chain(s, arm->first, exit);
        s->unrolled = unrolled;
    }
    facts_leave(s, &facts);
    return NULL;
}

static bool knows_where(Simplifier *s, const IrBlock *label, IrValue *const *args) {
    const IrInstr *choice = dispatch_of(label);
    if (!choice) return false;
    ir_each_param (param, label)
        if (param == choice->args[0]) return known_arm(s, args[param_index], choice) != NULL;
    return false;
}

// A small label is read again at each jump that gains by it.
static IrInstr *simplify_jump(Simplifier *s, const IrInstr *jump) {
    const IrBlock *label = jump->target;
    IrValue **args = resolve_args(s, jump);
    if (!is_forwarding(label) && !knows_where(s, label, args) && !agrees_to_copy_label(s, label)) {
        join_jump(s, state_of(s, label)->join, args, jump->arg_count);
        return NULL;
    }
    ir_each_param (param, label) ir_replace(&s->renaming, param, args[param_index]);
    s->has_changed = true;
    return label->first;
}

static IrInstr *simplify_join(Simplifier *s, IrInstr *instr, Join *exit) {
    split_dispatch(s, instr);
    IrBlock *label = instr->blocks[0];
    Join *join = join_open(s);
    state_of(s, label)->join = join;
    simplify_chain(s, instr->next, exit);
    return join_close(s, join, label->params, label->param_count) ? label->first : NULL;
}

static IrInstr *simplify_loop(Simplifier *s, const IrInstr *loop, Join *exit) {
    IrBlock *label = loop->blocks[0];
    IrValue **args = resolve_args(s, loop);
    bool *is_passed = arena_array(&s->scratch, bool, label->param_count);
    uint32_t count = 0;
    ir_each_param (param, label) {
        replace_with(s, param, args[param_index]);
        is_passed[param_index] = !s->has_census || (!param->is_invariant && param->uses > 0);
        if (is_passed[param_index]) args[count++] = args[param_index];
    }
    s->has_changed |= count < label->param_count;
    if (s->has_census && label->jumps == 0) return label->first;

    IrBlock *copy = ir_loop(&s->b, args, count);
    copy->name = label->name;
    count = 0;
    ir_each_param (param, label)
        if (is_passed[param_index]) copy->params[count++] = rename_variable(s, param);
    Join *join = arena_new(&s->scratch, Join);
    *join = (Join){.label = copy, .is_loop = true, .is_passed = is_passed};
    state_of(s, label)->join = join;
    FactScope facts = facts_enter(s);
    facts_leave(s, &facts);
    forget_recent(s);
    s->loop_depth++;
    ir_begin(&s->b, copy);
    simplify_chain(s, label->first, exit);
    s->loop_depth--;
    facts_leave(s, &facts);
    return NULL;
}

static IrInstr *simplify_instr(Simplifier *s, IrInstr *instr, Join *exit) {
    Destination to = {exit, instr->result && ir_is_tail_call(instr)};
    IrValue *result = NULL;
    switch (instr->op) {
    case IR_NOTHING: break;
    case IR_JOIN: return simplify_join(s, instr, exit);
    case IR_JUMP: return simplify_jump(s, instr);
    case IR_SWITCH: return simplify_switch(s, instr, exit);
    case IR_LOOP: return simplify_loop(s, instr, exit);
    case IR_RETURN: deliver(s, resolve(s, instr->args[0]), exit); break;
    case IR_FUNCTIONS: simplify_group(s, instr); break;
    case IR_CALL: result = simplify_application(s, instr, to); break;
    case IR_PERFORM: result = simplify_perform(s, copy_instr(s, instr), to); break;
    case IR_RAISE: result = simplify_raise(s, copy_instr(s, instr), to); break;
    default: result = instr->block_count ? simplify_control(s, instr) : simplify_plain(s, instr);
    }
    if (result && instr->result) replace_with(s, instr->result, result);
    return s->b.place ? instr->next : NULL;
}

static void simplify_chain(Simplifier *s, IrInstr *instr, Join *exit) {
    while (instr) {
        follow(s, instr);
        instr = simplify_instr(s, ir_prefetching(instr), exit);
    }
}

// Lowers the ids of the output by the number that the input had.
static void renumber(IrBlock *block, const IrProgram *input) {
    block->id -= input->block_count;
    if (block->kind == BLOCK_FUNCTION && block->self) block->self->id -= input->value_count;
    ir_each_param (param, block) param->id -= input->value_count;
    ir_each_instr (instr, block) {
        if (instr->result) instr->result->id -= input->value_count;
        ir_each_block (inner, instr) renumber(inner, input);
    }
}

static PassResult rebuild(PassContext *context, bool unrolls) {
    IrProgram *program = context->program, input = *program;
    program->arena = (Arena){0};
    program->main = ir_block(program, BLOCK_FUNCTION, 0, input.main->span);
    program->main->name = input.main->name;
    Simplifier s = {.context = context,
                    .b.program = program,
                    .unrolls = unrolls,
                    .has_census = true,
                    .renaming.arena = &s.scratch,
                    .first_variable = input.value_count};
    vec_reserve(&s.scratch, &s.renaming.by_id, (size_t)input.value_count);
    fill_function(&s, program->main, input.main);
    renumber(program->main, &input);
    program->value_count -= input.value_count;
    program->block_count -= input.block_count;
    arena_free(&s.scratch);
    ir_program_free(&input);
    return (PassResult){.spoils_census = true, .wants_round = s.has_changed};
}

PassResult simplify(PassContext *context) { return rebuild(context, false); }
PassResult unroll_recursion(PassContext *context) { return rebuild(context, true); }
