// cps.c: give a many-shot handler its continuations as closures, instead of copies of a stack.
//
//     r = install { body(i):                   fn body():
//       x = call f(a)                            fn after(x): return g(x)
//       return g(x) }                  =>        return call f(a, after)
//     fn f(a):                                 fn f(a, k):
//       b = capture i { fn(resume): E }          fn resume(b): return call k(h(b))
//       return h(b)                              E
//
// This is a selective translation to continuation-passing style. A function is *serious* if it uses
// the instance or calls one that is. Each takes its continuation and the handler's state as further
// parameters, and returns the handler's answer, so a capture is a closure that already exists and
// an abort is a return. Every shot then shares the frames that came before it.
//
// It is safe when all of the continuation between an operation and the handler is in sight: every
// clause has been inlined, and a serious function is only ever called directly from a serious one
// or the body, never stored or run under another handler. Other code stays as it is. It runs
// outside the handler now, which nothing can tell, since only serious code names the instance.
//
// A closure costs more than a frame, so a handler that resumes only once keeps its fiber.
#include "ir/rewrite.h"
#include "passes/explain.h"
#include "passes/pass.h"

// Each continuation in a function closes over all that is live, so many would take quadratic space.
enum { MOST_SPLITS = 100 };

typedef struct {
    IrValue *values[IR_MAX_ARITY];
} State;

typedef struct {
    IrBlocks callers;
    uint32_t surveyed_for; // the handler, counted from 1, of which the rest is true
    bool is_serious, is_misused;
    bool is_function; // of a label: a jump to it may come from a continuation, and so is a call
} BlockFacts;

typedef struct {
    IrProgram *program;
    Arena arena;
    IrInstrs handlers;  // inner ones first
    bool *is_many_shot; // by instance
    VEC(BlockFacts) facts;
    IrSubstitution replaced; // loads of the state, and resumptions

    // Of the handler at hand.
    uint32_t number;
    const IrValue *instance;
    uint32_t state_count;
    IrBlocks serious;
    bool is_possible;
    uint32_t split_count;  // of the function being surveyed
    IrValue *continuation; // of the function being translated; NULL in the body
} Translator;

// ---- Which handlers gain

// Counts a use twice if it may run repeatedly. A closure that is only stored is taken to run once.
static uint32_t count_shots(const IrValue *resumption, const IrBlock *block, uint32_t weight) {
    uint32_t shots = 0;
    ir_each_instr (instr, block) {
        ir_each_arg (arg, instr) {
            bool is_passed_on = instr->op == IR_CALL && arg_index > 0;
            if (arg == resumption) shots += is_passed_on ? 2 : weight;
        }
        uint32_t most = 0;
        ir_each_block (inner, instr) {
            uint32_t inside = count_shots(resumption, inner, inner->is_recursive ? 2 : weight);
            most = instr->op == IR_SWITCH ? MAX(most, inside) : most + inside;
        }
        shots += most;
    }
    return shots;
}

static void collect(IrInstr *instr, void *context) {
    Translator *t = context;
    if (instr->op == IR_CAPTURE &&
        count_shots(instr->blocks[0]->params[0], instr->blocks[0], 1) > 1)
        t->is_many_shot[instr->args[0]->id] = true;
    if (instr->op == IR_INSTALL && instr->block_count == INSTALL_CLAUSES &&
        t->is_many_shot[instr->blocks[INSTALL_BODY]->params[0]->id])
        vec_push(&t->arena, &t->handlers, instr);
}

// ---- Which functions are serious

// The result is good until the next call.
static BlockFacts *facts_of(Translator *t, const IrBlock *block) {
    vec_reserve(&t->arena, &t->facts, t->program->block_count);
    BlockFacts *facts = &t->facts.items[block->id];
    if (facts->surveyed_for != t->number) *facts = (BlockFacts){.surveyed_for = t->number};
    return facts;
}

static void make_serious(Translator *t, IrBlock *function) {
    if (facts_of(t, function)->is_serious) return;
    facts_of(t, function)->is_serious = true;
    vec_push(&t->arena, &t->serious, function);
}

static bool is_on_instance(const Translator *t, const IrInstr *instr) {
    return (ir_uses_only_mark(instr) || instr->op == IR_CAPTURE) && instr->args[0] == t->instance;
}

static bool is_exact_call(const IrInstr *instr) {
    const IrBlock *callee = instr->op == IR_CALL ? instr->args[0]->function : NULL;
    return callee && instr->arg_count == callee->param_count + 1;
}

static void survey(Translator *t, const IrBlock *block, IrBlock *function) {
    ir_each_instr (instr, block) {
        ir_each_arg (arg, instr) {
            if (arg == t->instance) {
                t->is_possible &= arg_index == 0 && is_on_instance(t, instr);
                make_serious(t, function);
            } else if (arg->function && arg_index == 0 && is_exact_call(instr)) {
                vec_push(&t->arena, &facts_of(t, arg->function)->callers, function);
            } else if (arg->function) {
                facts_of(t, arg->function)->is_misused = true;
            }
        }
        ir_each_block (inner, instr) {
            bool is_function = inner->kind == BLOCK_FUNCTION;
            if (is_function && instr->op != IR_FUNCTIONS) facts_of(t, inner)->is_misused = true;
            survey(t, inner, is_function ? inner : function);
        }
    }
}

static bool is_serious_call(Translator *t, const IrInstr *instr) {
    const IrBlock *callee = instr->op == IR_CALL ? instr->args[0]->function : NULL;
    return callee && facts_of(t, callee)->is_serious;
}

static bool needs_continuation(Translator *t, const IrInstr *instr) {
    return is_serious_call(t, instr) || (instr->op == IR_CAPTURE && is_on_instance(t, instr));
}

static void make_function_of(Translator *t, const IrBlock *label) {
    facts_of(t, label)->is_function = true;
    t->is_possible &= label->param_count + t->state_count <= IR_MAX_ARITY;
}

// Returns whether anything from `instr` on needs a continuation.
static bool survey_labels(Translator *t, const IrInstr *instr) {
    bool needs = false;
    for (; instr; instr = instr->next) {
        if (instr->op == IR_JOIN) {
            bool is_split = survey_labels(t, instr->next);
            if (is_split) make_function_of(t, instr->blocks[0]);
            return survey_labels(t, instr->blocks[0]->first) || is_split || needs;
        }
        if (needs_continuation(t, instr)) {
            needs = true;
            t->is_possible &= ++t->split_count <= MOST_SPLITS;
        }
        ir_each_block (inner, instr) {
            bool is_split = inner->kind != BLOCK_FUNCTION && survey_labels(t, inner->first);
            if (is_split && instr->op == IR_LOOP) make_function_of(t, inner);
            needs |= is_split;
        }
    }
    return needs;
}

static bool can_translate(Translator *t, IrInstr *handler) {
    IrBlock *body = handler->blocks[INSTALL_BODY];
    t->number++;
    t->instance = body->params[0];
    t->state_count = handler->arg_count;
    t->serious.count = 0;
    t->is_possible = !handler->signature->effects && !handler->signature->is_shallow &&
                     t->state_count < IR_MAX_ARITY;
    make_serious(t, body);
    survey(t, body, body);
    vec_each (function, &t->serious) {
        BlockFacts facts = *facts_of(t, function);
        t->is_possible &= !facts.is_misused;
        t->is_possible &= function->param_count + t->state_count < IR_MAX_ARITY || function == body;
        vec_each (caller, &facts.callers) make_serious(t, caller);
    }
    vec_each (function, &t->serious) {
        t->split_count = 0;
        survey_labels(t, function->first);
    }
    return t->is_possible;
}

// ---- The translation

static State add_state_params(Translator *t, IrBlock *block) {
    State state = {0};
    for (uint32_t i = 0; i < t->state_count; i++)
        state.values[i] = ir_variable(t->program, NULL, REP_ANY);
    ir_add_params(t->program, block, state.values, t->state_count);
    return state;
}

static void return_call(Translator *t, IrBuilder *b, IrValue *callee, IrValue *const *args,
                        uint32_t count, const State *state, IrValue *continuation) {
    IrInstr *call = ir_emit_on(b, IR_CALL, callee, args, count);
    ir_add_args(t->program, call, state->values, t->state_count);
    if (continuation) ir_add_args(t->program, call, &continuation, 1);
    if (call->arg_count == 1)
        ir_add_args(t->program, call, (IrValue *[]){ir_integer(t->program, 0)}, 1);
    ir_return(b, ir_define(b, call, REP_ANY));
}

static void translate(Translator *t, IrInstr *instr, State state);

// A function of the instruction's result that runs what follows it.
static IrBlock *continuation_of(IrBuilder *b, const IrInstr *instr) {
    IrBlock *rest = ir_function(b, NULL, 1);
    rest->params[0] = instr->result;
    rest->first = instr->next;
    instr->result->definition = NULL;
    return rest;
}

// A resumption takes no state: what follows the capture stores it anew.
static void translate_capture(Translator *t, IrInstr *capture, State state) {
    IrInstr old = *capture;
    IrBuilder b = ir_overwrite(t->program, capture);
    IrBlock *rest = continuation_of(&b, &old);
    ir_replace(&t->replaced, old.blocks[0]->params[0], rest->self);
    *b.place = old.blocks[0]->first;
    translate(t, rest->first, state);
}

static void translate_call(Translator *t, IrInstr *call, State state) {
    IrInstr old = *call;
    IrBuilder b = ir_overwrite(t->program, call);
    IrValue *continuation = t->continuation;
    if (!continuation || !ir_is_returned(&old)) {
        IrBlock *rest = continuation_of(&b, &old);
        continuation = rest->self;
        translate(t, rest->first, add_state_params(t, rest));
    }
    return_call(t, &b, old.args[0], old.args + 1, old.arg_count - 1, &state, continuation);
}

// Only a label can take an unboxed float.
static void box_params(Translator *t, IrBlock *function) {
    IrBuilder b = ir_builder_for(t->program, &function->first, function->first);
    ir_each_param (param, function) {
        if (param->rep != REP_F64) continue;
        function->params[param_index] = ir_variable(t->program, param->name, REP_ANY);
        param->definition =
            ir_raw_primitive(&b, PRIM_UNBOX_FLOAT, &function->params[param_index])->definition;
        param->definition->result = param;
    }
}

static void call_label(Translator *t, IrBuilder *b, const IrBlock *label, const IrInstr *entry,
                       const State *state) {
    ir_each_arg (arg, entry)
        if (arg->rep == REP_F64) entry->args[arg_index] = ir_raw_primitive(b, PRIM_BOX_FLOAT, &arg);
    return_call(t, b, label->self, entry->args, entry->arg_count, state, NULL);
}

// Turns a label into a function that `group` declares.
static void declare_as_function(Translator *t, IrInstr *group, IrBlock *label) {
    group->blocks[0] = label;
    label->kind = BLOCK_FUNCTION;
    label->self = ir_variable(t->program, label->name, REP_PTR);
    label->self->function = label;
    label->self->definition = group;
    box_params(t, label);
    State state = add_state_params(t, label);
    if (label->param_count == 0)
        ir_add_params(t->program, label, (IrValue *[]){ir_variable(t->program, NULL, REP_IMM)}, 1);
    translate(t, label->first, state);
}

static void translate_label(Translator *t, IrInstr *holder, const State *state) {
    IrBlock *label = holder->blocks[0];
    if (!facts_of(t, label)->is_function) {
        if (holder->op == IR_LOOP) ir_add_args(t->program, holder, state->values, t->state_count);
        translate(t, label->first, add_state_params(t, label));
    } else if (holder->op == IR_JOIN) {
        holder->op = IR_FUNCTIONS;
        declare_as_function(t, holder, label);
    } else {
        IrInstr loop = *holder;
        IrBuilder b = ir_overwrite(t->program, holder);
        declare_as_function(t, ir_function_group(&b, 1), label);
        call_label(t, &b, label, &loop, state);
    }
}

static void translate_exit(Translator *t, IrInstr *exit, const State *state) {
    IrInstr old = *exit;
    if (old.op == IR_SWITCH) {
        ir_each_block (arm, exit) translate(t, arm->first, *state);
    } else if (old.op == IR_LOOP) {
        translate_label(t, exit, state);
    } else if (old.op == IR_ABORT && is_on_instance(t, exit)) {
        *ir_overwrite(t->program, exit).place = old.blocks[0]->first;
    } else if (old.op == IR_JUMP && old.target->kind == BLOCK_LABEL) {
        ir_add_args(t->program, exit, state->values, t->state_count);
    } else if (old.op == IR_JUMP) {
        IrBuilder b = ir_overwrite(t->program, exit);
        call_label(t, &b, old.target, &old, state);
    } else if (old.op == IR_RETURN && t->continuation) {
        IrBuilder b = ir_overwrite(t->program, exit);
        return_call(t, &b, t->continuation, old.args, 1, state, NULL);
    }
}

static void access_state(Translator *t, IrInstr *instr, State *state) {
    IrValue **slot = &state->values[instr->index];
    if (instr->op == IR_GET_STATE)
        ir_replace(&t->replaced, instr->result, ir_sharpen(*slot, instr->result->rep));
    else
        *slot = ir_replaced(&t->replaced, instr->args[1]);
    ir_remove(instr);
}

static void translate(Translator *t, IrInstr *instr, State state) {
    for (; instr->next; instr = instr->next) {
        if (needs_continuation(t, instr)) {
            (instr->op == IR_CAPTURE ? translate_capture : translate_call)(t, instr, state);
            return;
        }
        if (instr->op == IR_JOIN)
            translate_label(t, instr, &state);
        else if (is_on_instance(t, instr))
            access_state(t, instr, &state);
    }
    translate_exit(t, instr, &state);
}

static void translate_handler(Translator *t, IrInstr *handler) {
    IrBlock *body = handler->blocks[INSTALL_BODY];
    State state = {0};
    ir_each_arg (value, handler) state.values[value_index] = value;
    t->continuation = NULL;
    translate(t, body->first, state);
    vec_each (function, &t->serious) {
        if (function == body) continue;
        state = add_state_params(t, function);
        t->continuation = ir_variable(t->program, symbol_of(t->program->symbols, "k"), REP_PTR);
        ir_add_params(t->program, function, &t->continuation, 1);
        translate(t, function->first, state);
    }
    ir_substitute(&t->replaced, body);

    IrInstr old = *handler;
    IrBuilder b = ir_overwrite(t->program, handler);
    *b.place = old.next;
    IrBlock *function = ir_function(&b, body->name, 1);
    function->first = body->first;
    IrInstr *call =
        ir_call(&b, function->self, (IrValue *[]){ir_integer(t->program, 0)}, 1)->definition;
    call->result = old.result;
    call->result->definition = call;
}

PassResult pass_continuations(PassContext *context) {
    Translator t = {.program = context->program, .replaced.arena = &t.arena};
    bool has_changed = false;
    t.is_many_shot = arena_array(&t.arena, bool, t.program->value_count);
    ir_walk(t.program->main, collect, &t);
    vec_each (handler, &t.handlers) {
        if (!can_translate(&t, handler)) continue;
        explain_fate(context->explanation, handler, FATE_CLOSURES);
        translate_handler(&t, handler);
        has_changed = true;
    }
    arena_free(&t.arena);
    return pass_progress(has_changed);
}
