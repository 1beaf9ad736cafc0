// close.c: lift every function to the top level.
//
// What a function needs from outside becomes further parameters. A closure is built only for a
// function that is used as a value; it holds those arguments, and is static if there are none.
// Clauses read theirs from the instance. Top-level values that functions use become globals, and
// constant data becomes static.
#include "ir/rewrite.h"
#include "passes/close/captures.h"
#include "passes/close/support.h"
#include "passes/explain.h"
#include "passes/pass.h"

typedef struct {
    PassContext *context;
    IrBuilder b;
    Captures captures;
    Lifted *current;
    IrSubstitution locals; // what the current function has in place of a variable
    IrValues replaced;     // the variables that it has something for
    uint32_t largest_arity;
} Closer;

// Returns whether the instruction has been replaced with a constant.
static bool make_static(Closer *c, IrInstr *instr) {
    bool is_constant = instr->op == IR_CONSTRUCT || ir_is_primitive(instr, PRIM_BOX_FLOAT);
    ir_each_arg (arg, instr) is_constant &= !ir_is_variable(arg);
    if (!is_constant) return false;
    ir_replace(&c->locals, instr->result, ir_static(c->b.program, instr));
    ir_remove(instr);
    return true;
}

// Plain data goes first, so that no function captures it.
static void make_data_static(IrInstr *instr, void *context) {
    Closer *c = context;
    ir_substitute_args(&c->locals, instr);
    make_static(c, instr);
}

static Home *home_of(const Closer *c, const IrValue *variable) {
    return &c->captures.homes[MIN(variable->id, c->captures.variable_count)];
}

// Objects and globals hold no unboxed floats.
static IrValue *to_store(Closer *c, IrValue *value) {
    return value->rep == REP_F64 ? ir_raw_primitive(&c->b, PRIM_BOX_FLOAT, &value) : value;
}

static IrValue *from_store(Closer *c, IrValue *loaded, const IrValue *original) {
    loaded->name = original->name;
    loaded->rep = original->rep == REP_F64 ? REP_ANY : original->rep;
    return original->rep == REP_F64 ? ir_raw_primitive(&c->b, PRIM_UNBOX_FLOAT, &loaded) : loaded;
}

static IrValue *build_closure(Closer *c, const Lifted *function);

// How the current function gets a value of the program as it was.
static IrValue *localise(Closer *c, IrValue *value) {
    IrValue *local = ir_replaced(&c->locals, value);
    if (local != value || !ir_is_variable(value)) return local;
    const Home *home = home_of(c, value);
    if (home->slot) {
        IrValue *self = c->current->block->params[0];
        return from_store(c, ir_load(&c->b, IR_CLAUSE_VALUE, self, home->slot - 1, REP_ANY), value);
    }
    if (value->function) return build_closure(c, lifted(&c->captures, value->function));
    if (!home->owner || (home->owner == c->current && !home->is_only_global)) return value;
    return from_store(c, ir_load(&c->b, IR_GET_GLOBAL, NULL, home->global - 1, REP_ANY), value);
}

static IrValue *build_closure(Closer *c, const Lifted *function) {
    if (function->static_closure) return function->static_closure;
    IrValue **values = arena_array(&c->captures.arena, IrValue *, function->captured.count);
    vec_each (variable, &function->captured)
        values[variable_index] = to_store(c, localise(c, variable));
    IrValue *closure = make_closure(&c->b, function->entry, values, function->captured.count);
    closure->name = function->block->name;
    return closure;
}

// Makes `instr` run the function directly, on the arguments that it has and what that captures.
static void aim_at(Closer *c, IrInstr *instr, IrBlock *function) {
    const IrValues *captured = &lifted(&c->captures, function)->captured;
    IrValue **values = arena_array(&c->captures.arena, IrValue *, captured->count);
    vec_each (variable, captured) values[variable_index] = localise(c, variable);
    ir_add_args(c->b.program, instr, values, captured->count);
    instr->target = function;
    instr->block_count = 0;
}

// Makes a call direct, and moves the arguments beyond `arity` to a second call.
static void make_direct(Closer *c, IrInstr *call, uint32_t arity) {
    if (call->arg_count > 1 + arity) {
        IrValue *result = call->result;
        IrBuilder after = ir_builder_for(c->b.program, &call->next, call);
        result->definition = ir_emit_on(&after, IR_CALL, ir_define(&after, call, REP_PTR),
                                        call->args + 1 + arity, call->arg_count - 1 - arity);
        result->definition->result = result;
    }
    call->op = IR_CALL_DIRECT;
    call->args++;
    call->arg_count = arity;
}

static void close_call(Closer *c, IrInstr *call) {
    IrValue *callee = call->args[0];
    Lifted *function = callee->function ? lifted(&c->captures, callee->function) : NULL;
    for (uint32_t i = 1; i < call->arg_count; i++) call->args[i] = localise(c, call->args[i]);
    if (function && call->arg_count > function->arity) {
        make_direct(c, call, function->arity);
        aim_at(c, call, function->block);
    } else if (ir_is_variable(callee) && home_of(c, callee)->is_resumption) {
        IrValue *resumption = localise(c, callee);
        make_direct(c, call, 1);
        ir_add_args(c->b.program, call, &resumption, 1);
        call->target = c->b.program->support.resume;
    } else {
        call->args[0] = localise(c, callee);
        c->largest_arity = MAX(c->largest_arity, call->arg_count - 1);
    }
}

static bool needs_fiber(const Closer *c, const IrInstr *install) {
    ir_each_block (function, install)
        if (home_of(c, function->params[0])->is_captured) return true;
    return false;
}

static uint32_t clause_index(const Closer *c, const IrSignature *signature, uint32_t operation) {
    return signature->effects ? signature->effects[operation]->id
                              : c->b.program->effect_count + operation;
}

static void close_raise(Closer *c, IrInstr *raise) {
    IrValue **args = raise->args,
            *instance = ir_load(&c->b, IR_FIND, NULL, raise->effect->id, REP_IMM);
    uint32_t count = raise->arg_count;
    instance->definition->effect = raise->effect;
    raise->op = IR_PERFORM;
    raise->index = raise->effect->id;
    raise->signature = NULL;
    raise->arg_count = 0;
    ir_add_args(c->b.program, raise, &instance, 1);
    ir_add_args(c->b.program, raise, args, count);
}

static void close_install(Closer *c, IrInstr *install) {
    IrLayout *layout = arena_new(c->b.program->lasting, IrLayout);
    *layout = (IrLayout){.state_count = install->arg_count,
                         .captures = needs_fiber(c, install),
                         .signature = install->signature,
                         .span = install->span};
    explain_fate(c->context->explanation, install, layout->captures ? FATE_FIBER : FATE_MARK);
    layout->clauses.count = c->b.program->effect_count;
    if (!install->signature->effects)
        layout->clauses.count += install->block_count - INSTALL_CLAUSES;
    layout->clauses.items = arena_array(c->b.program->lasting, IrBlock *, layout->clauses.count);
    IrValues slots = {0};
    ir_each_arg (state, install) vec_push(&c->captures.arena, &slots, state);
    for (uint32_t i = INSTALL_CLAUSES; i < install->block_count; i++) {
        Lifted *clause = lifted(&c->captures, install->blocks[i]);
        clause->first_slot = slots.count;
        layout->clauses.items[clause_index(c, install->signature, i - INSTALL_CLAUSES)] =
            clause->block;
        vec_each (variable, &clause->captured)
            vec_push(&c->captures.arena, &slots, to_store(c, localise(c, variable)));
    }
    IrInstr *instance = ir_emit(&c->b, IR_INSTANCE, slots.items, slots.count);
    instance->layout = layout;
    ir_define(&c->b, instance, REP_IMM)->name = install->blocks[INSTALL_BODY]->params[0]->name;
    install->op = IR_ENTER;
    install->arg_count = 0;
    ir_add_args(c->b.program, install, &instance->result, 1);
    aim_at(c, install, install->blocks[INSTALL_BODY]);
}

static void close_group(Closer *c, IrInstr *group) {
    ir_each_block (function, group) {
        if (lifted(&c->captures, function)->referrers.count == 0) continue;
        ir_replace(&c->locals, function->self, build_closure(c, lifted(&c->captures, function)));
        vec_push(&c->captures.arena, &c->replaced, function->self);
    }
    ir_remove(group);
}

static void publish(Closer *c, IrValue *variable) {
    uint32_t global = home_of(c, variable)->global;
    if (!global) return;
    IrValue *stored = to_store(c, ir_replaced(&c->locals, variable));
    ir_emit(&c->b, IR_SET_GLOBAL, &stored, 1)->index = global - 1;
}

static void close_block(Closer *c, IrBlock *block);

static void close_instr(Closer *c, IrInstr *instr) {
    if (instr->op != IR_CALL)
        ir_each_arg (arg, instr) instr->args[arg_index] = localise(c, arg);
    switch (instr->op) {
    case IR_CALL: close_call(c, instr); break;
    case IR_FUNCTIONS: close_group(c, instr); break;
    case IR_RAISE: close_raise(c, instr); break;
    case IR_PERFORM:
        instr->index = clause_index(c, instr->signature, instr->index);
        instr->signature = NULL;
        break;
    case IR_INSTALL: close_install(c, instr); break;
    case IR_CAPTURE:
    case IR_ABORT: aim_at(c, instr, instr->blocks[0]); break;
    default: ir_each_block (block, instr) close_block(c, block);
    }
}

static void close_block(Closer *c, IrBlock *block) {
    ir_begin(&c->b, block);
    if (block->kind == BLOCK_LABEL)
        ir_each_param (param, block) publish(c, param);
    for (IrInstr *instr; (instr = *c->b.place);) {
        c->b.span = instr->span;
        c->b.origin = instr->origin;
        close_instr(c, instr);
        IrValue *result = instr->result;
        if (make_static(c, instr)) vec_push(&c->captures.arena, &c->replaced, result);
        c->b.place = &instr->next;
        if (result) publish(c, result);
    }
}

// Whether only its closures run it, so that it can read them itself.
static bool is_own_entry(const Lifted *function) {
    return function->escapes && !function->is_called;
}

// Settles how the function receives what it captures, before any call of it is rewritten.
static void declare(Closer *c, Lifted *function) {
    IrProgram *program = c->b.program;
    IrBlock *block = function->block;
    vec_push(&program->arena, &program->functions, block);
    function->locals = arena_array(&c->captures.arena, IrValue *, function->captured.count);
    vec_each (variable, &function->captured)
        function->locals[variable_index] = ir_variable(program, variable->name, variable->rep);
    if (function->holder && function->holder->op == IR_ABORT)
        ir_add_params(program, block, (IrValue *[]){ir_variable(program, NULL, REP_IMM)}, 1);
    if (!function->is_clause && !is_own_entry(function))
        ir_add_params(program, block, function->locals, function->captured.count);
    if (!function->escapes) return;

    c->largest_arity = MAX(c->largest_arity, function->arity);
    function->entry = is_own_entry(function)
                          ? block
                          : add_function(program, block->name, function->arity, block->span);
    if (function->captured.count == 0)
        function->static_closure = ir_static(
            program, &(IrInstr){IR_CLOSURE, .args = block->params, .target = function->entry});
}

static void read_closure(Closer *c, const Lifted *function, IrValue **values) {
    if (function->captured.count)
        load_captured(&c->b, function->entry, values, function->captured.count);
    vec_each (variable, &function->captured)
        values[variable_index] = from_store(c, values[variable_index], variable);
}

static void write_entry(Closer *c, const Lifted *function) {
    IrValue **args = arena_array(&c->captures.arena, IrValue *, function->block->param_count);
    ir_each_param (param, function->entry) {
        param->name = function->block->params[param_index]->name;
        param->rep = function->block->params[param_index]->rep;
        args[param_index] = param;
    }
    ir_begin(&c->b, function->entry);
    read_closure(c, function, args + function->arity);
    ir_return(&c->b, ir_call_direct(&c->b, function->block, args));
}

static void close_function(Closer *c, Lifted *function) {
    IrBlock *block = function->block;
    IrInstr *prologue = NULL;
    c->current = function;
    c->b.span = block->span;
    c->b.origin = block->first->origin;
    if (function->escapes && !is_own_entry(function)) write_entry(c, function);
    ir_move(&c->b, &prologue);
    if (is_own_entry(function)) read_closure(c, function, function->locals);
    IrPlace prologue_end = c->b.place;

    vec_each (variable, &function->captured) {
        ir_replace(&c->locals, variable,
                   function->is_clause ? NULL : function->locals[variable_index]);
        home_of(c, variable)->slot =
            function->is_clause ? function->first_slot + variable_index + 1 : 0;
        vec_push(&c->captures.arena, &c->replaced, variable);
    }
    close_block(c, block);
    vec_each (variable, &c->replaced) {
        ir_replace(&c->locals, variable, NULL);
        home_of(c, variable)->slot = 0;
    }
    c->replaced.count = 0;
    *prologue_end = block->first;
    block->first = prologue;
}

PassResult convert_closures(PassContext *context) {
    IrProgram *program = context->program;
    Closer c = {.context = context, .b.program = program};
    c.locals.arena = &c.captures.arena;
    ir_walk(program->main, make_data_static, &c);
    find_captures(&c.captures, program);
    vec_each (function, &c.captures.functions) declare(&c, function);
    add_resume_function(program);
    vec_each (function, &c.captures.functions) close_function(&c, function);
    add_currying_functions(program, program->is_open ? IR_MAX_ARITY : c.largest_arity);
    vec_each (function, &program->functions) function->self = NULL;
    program->stage = STAGE_CLOSED;
    arena_free(&c.captures.arena);
    return (PassResult){.spoils_census = true};
}
