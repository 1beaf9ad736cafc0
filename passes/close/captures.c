#include "passes/close/captures.h"

#include "support/table.h"

// A long program gathers many results before it uses them, and every call in between would list
// them all. So `main` keeps only a few values across more than this many instructions.
enum { FAR = 1000, MOST_FAR_IN_FRAME = 16 };

typedef struct {
    Lifted *function;
    IrValue *variable;
} Need;

typedef struct {
    Need need;
    UT_hash_handle hh;
} KnownNeed;

typedef struct {
    Captures *captures;
    IrProgram *program;
    Lifted *current;
    uint32_t position, far_count;
    bool is_in_loop;
    bool is_in_closure; // as opposed to `main`, or the bodies of its handlers
    VEC(Need) needs;
    KnownNeed *known;
} Survey;

static void define(Survey *s, const IrValue *variable) {
    bool is_top_level = !s->current->holder && !s->is_in_loop && !variable->function;
    s->captures->homes[variable->id] =
        (Home){.owner = s->current, .is_top_level = is_top_level, .position = s->position};
}

static void add_caller(Survey *s, Lifted *callee) {
    if (callee->callers.count == 0 || vec_last(&callee->callers) != s->current)
        vec_push(&s->captures->arena, &callee->callers, s->current);
}

// Within its own group a function is rebuilt from its captures, so that closures form no cycle.
static void use_function(Survey *s, Lifted *function) {
    function->escapes = true;
    if (function->is_open)
        add_caller(s, function);
    else
        vec_push(&s->captures->arena, &function->referrers, s->current);
}

static void use(Survey *s, IrValue *value) {
    if (!ir_is_variable(value)) return;
    Home *home = &s->captures->homes[value->id];
    if (home->is_top_level && home->position && s->position - home->position > FAR) {
        home->position = 0;
        home->is_only_global = ++s->far_count > MOST_FAR_IN_FRAME;
    }
    if (value->function) {
        use_function(s, lifted(s->captures, value->function));
    } else if (home->is_top_level && (s->is_in_closure || home->is_only_global)) {
        if (!home->global) home->global = ++s->program->global_count;
    } else if (home->owner != s->current) {
        vec_push(&s->captures->arena, &s->needs, (Need){s->current, value});
    }
}

static void declare_function(Survey *s, IrBlock *function, const IrInstr *holder) {
    Lifted *info = s->captures->by_block[function->id] = arena_new(&s->captures->arena, Lifted);
    *info = (Lifted){
        .block = function, .holder = holder, .arity = function->param_count, .is_open = true};
    info->is_clause =
        holder && holder->op == IR_INSTALL && function != holder->blocks[INSTALL_BODY];
    vec_push(&s->captures->arena, &s->captures->functions, info);
}

static void survey_block(Survey *s, IrBlock *block);

static void survey_function(Survey *s, IrBlock *function, bool is_handled_body) {
    Lifted *outer = s->current;
    bool was_in_closure = s->is_in_closure;
    s->current = lifted(s->captures, function);
    s->is_in_closure |= !is_handled_body;
    survey_block(s, function);
    s->current = outer;
    s->is_in_closure = was_in_closure;
}

static void survey_functions(Survey *s, IrInstr *holder) {
    ir_each_block (function, holder) {
        declare_function(s, function, holder);
        if (holder->op == IR_FUNCTIONS)
            define(s, function->self);
        else
            add_caller(s, lifted(s->captures, function));
    }
    ir_each_block (function, holder)
        survey_function(s, function, holder->op == IR_INSTALL && function_index == INSTALL_BODY);
    ir_each_block (function, holder) lifted(s->captures, function)->is_open = false;
    if (holder->op != IR_CAPTURE) return;
    s->captures->homes[holder->args[0]->id].is_captured = true;
    s->captures->homes[holder->blocks[0]->params[0]->id].is_resumption = true;
}

static void survey_instr(Survey *s, IrInstr *instr) {
    s->position += !s->current->holder;
    bool is_direct = instr->op == IR_CALL && instr->args[0]->function && !ir_is_partial_call(instr);
    ir_each_arg (arg, instr) {
        if (!is_direct || arg_index > 0) {
            use(s, arg);
            continue;
        }
        lifted(s->captures, arg->function)->is_called = true;
        add_caller(s, lifted(s->captures, arg->function));
    }
    if (instr->block_count && instr->blocks[0]->kind == BLOCK_FUNCTION) {
        survey_functions(s, instr);
    } else {
        bool was_in_loop = s->is_in_loop;
        s->is_in_loop |= instr->op == IR_LOOP;
        ir_each_block (block, instr) survey_block(s, block);
        s->is_in_loop = was_in_loop;
    }
    if (instr->result) define(s, instr->result);
}

static void survey_block(Survey *s, IrBlock *block) {
    ir_each_param (param, block) define(s, param);
    ir_each_instr (instr, block) survey_instr(s, instr);
}

static void satisfy(Survey *s, Need need) {
    const Home *home = &s->captures->homes[need.variable->id];
    if (home->owner == need.function || home->global) return;
    Arena *table_arena = &s->captures->arena;
    KnownNeed *known;
    HASH_FIND(hh, s->known, &need, sizeof need, known);
    if (known) return;
    known = arena_new(table_arena, KnownNeed);
    known->need = need;
    HASH_ADD(hh, s->known, need, sizeof need, known);

    Lifted *function = need.function;
    vec_push(table_arena, &function->captured, need.variable);
    vec_each (caller, &function->callers)
        vec_push(table_arena, &s->needs, (Need){caller, need.variable});
    if (function->captured.count > 1) return;
    vec_each (referrer, &function->referrers)
        vec_push(table_arena, &s->needs, (Need){referrer, function->block->self});
}

void find_captures(Captures *captures, IrProgram *program) {
    captures->homes = arena_array(&captures->arena, Home, program->value_count + 1);
    captures->by_block = arena_array(&captures->arena, Lifted *, program->block_count);
    captures->variable_count = program->value_count;
    Survey s = {.captures = captures, .program = program};
    declare_function(&s, program->main, NULL);
    survey_function(&s, program->main, true);
    // A closure is built where its function is defined.
    vec_each (function, &captures->functions) {
        if (function->referrers.count == 0) continue;
        s.current = captures->homes[function->block->self->id].owner;
        add_caller(&s, function);
    }
    vec_each (need, &s.needs) satisfy(&s, need);
}
