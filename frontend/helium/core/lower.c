// lower.c: emits IR for a core tree, putting off whatever may turn out not to be needed.
//
// An expression lowers to an *operand*: either an IR value or a piece of core that is known at
// compile time. Selecting from a known structure and saturating a known constant cost nothing, and
// only an operand that is needed as a value is built. A named function reserves its place where it
// is defined, and its body is lowered only if something refers to it.
#include "frontend/helium/core/lower.h"

#include "frontend/helium/core/constants.h"
#include "frontend/match.h"

// Exactly one is set. `known` is a curried constant, a structure or a named function's variable.
typedef struct {
    IrValue *value;
    Core *known;
} Operand;

typedef struct FunctionGroup {
    const CoreRecursive *functions;
    IrInstr *instr; // without blocks until the group is needed
    IrPlace place;  // of `instr`
    bool is_needed;
} FunctionGroup;

typedef struct {
    Core *function;
    IrBlock *block;
} NeededBody;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    IrBuilder b;
    VEC(FunctionGroup *) groups; // in order of definition
    // A stack, so that the functions nested in one are lowered before its siblings, which may bind
    // the same instance variables.
    VEC(NeededBody) needed;
    // The binders that later code may refer to, directly or through what is known.
    VEC(const Core *) visible;
    LoweredSoFar *earlier; // in a session
} Lowering;

static Operand lower(Lowering *l, Core *core);
static IrValue *value_of(Lowering *l, Operand operand);

// Passes the value of `core` to `label`, or returns it if that is NULL.
static void lower_to(Lowering *l, Core *core, IrBlock *label);

static IrValue *lower_value(Lowering *l, Core *core) { return value_of(l, lower(l, core)); }

// Paths have no span of their own, and keep that of the expression around them.
static IrBuilder *at(Lowering *l, Span span) {
    if (span.start) l->b.span = span;
    return &l->b;
}

static Operand result(IrValue *value, IrRep rep) {
    return (Operand){.value = ir_sharpen(value, rep)};
}

// Functions

static uint32_t parameter_count(const Core *function) {
    uint32_t count = 0;
    for (; function->kind == CORE_FUNCTION && count < IR_MAX_ARITY; count++)
        function = function->function.body;
    return count;
}

static void lower_function_body(Lowering *l, Core *function, IrBlock *block) {
    IrPlace outside = ir_begin(at(l, block->span), block);
    uint32_t outer_count = l->visible.count;
    ir_each_param (parameter, block) {
        vec_push(l->arena, &l->visible, function);
        parameter->rep = function->function.parameter->rep;
        match_destructure(&l->b, function->function.parameter, parameter);
        function = function->function.body;
    }
    lower_to(l, function, NULL);
    l->visible.count = outer_count;
    ir_move(at(l, block->span), outside);
}

static IrValue *lower_anonymous_function(Lowering *l, Core *function, const Symbol *name) {
    IrBlock *block = ir_function(at(l, function->span), name, parameter_count(function));
    lower_function_body(l, function, block);
    return block->self;
}

static void define_functions(Lowering *l, const CoreRecursive *functions, uint32_t count) {
    FunctionGroup *group = arena_new(l->arena, FunctionGroup);
    group->functions = functions;
    group->place = l->b.place;
    group->instr = ir_function_group(at(l, functions[0].function->span), count);
    vec_push(l->arena, &l->groups, group);
    ARRAY_EACH (member, functions, count) {
        member.variable->function = &functions[member_index];
        member.variable->group = group;
        member.variable->known = core_variable(l->arena, member.variable);
    }
}

static void demand_functions(Lowering *l, FunctionGroup *group) {
    if (group->is_needed) return;
    group->is_needed = true;
    IrBuilder b = l->b;
    ARRAY_EACH (member, group->functions, group->instr->block_count) {
        MatchVariable *variable = &member.variable->run_time;
        b.span = member.function->span;
        IrBlock *block = ir_group_function(&b, group->instr, member_index, variable->name,
                                           parameter_count(member.function));
        variable->value = block->self;
        vec_push(l->arena, &l->needed, (NeededBody){member.function, block});
    }
}

static void finish_functions(Lowering *l) {
    while (l->needed.count > 0) {
        NeededBody body = vec_pop(&l->needed);
        lower_function_body(l, body.function, body.block);
    }
    // From the last on, because a group's place may lie in the group before it.
    while (l->groups.count > 0) {
        const FunctionGroup *group = vec_pop(&l->groups);
        if (!group->is_needed) *group->place = group->instr->next;
    }
}

// The function that `operand` names, or NULL.
static const Core *known_function(Operand operand) {
    if (!operand.known || operand.known->kind != CORE_VARIABLE) return NULL;
    return operand.known->variable->function->function;
}

// Curried constants

static bool is_constant(const Core *known) {
    return known && known->kind != CORE_VARIABLE && known->kind != CORE_STRUCTURE;
}

static IrValue **values_of(Lowering *l, const Operand *operands, uint32_t count) {
    IrValue **values = arena_array(l->arena, IrValue *, count);
    for (uint32_t i = 0; i < count; i++) values[i] = value_of(l, operands[i]);
    return values;
}

static IrValue *lower_full_constant(Lowering *l, const Core *constant, const Operand *operands) {
    // What is erased uses none of its arguments, so they need not be built.
    uint32_t count = constant->kind == CORE_ERASED ? 0 : he_constant_arity(constant);
    return he_emit_constant(&l->b, constant, values_of(l, operands, count));
}

static void bind(CoreVariable *variable, Operand operand) {
    variable->known = operand.known;
    variable->run_time.value = operand.value;
    if (operand.value && ir_is_variable(operand.value) && !operand.value->name)
        operand.value->name = variable->run_time.name;
}

// The function that takes the arguments which `constant` lacks after the first `given`.
static IrValue *lower_partial_constant(Lowering *l, Core *constant, const Operand *operands,
                                       uint32_t given) {
    CoreChain function = {0};
    Core *call = constant;
    for (uint32_t i = 0; i < he_constant_arity(constant); i++) {
        CoreVariable *argument = core_new_variable(l->arena, NULL);
        call = core_call(l->arena, call, core_variable(l->arena, argument), l->b.span);
        if (i < given) {
            bind(argument, operands[i]);
            continue;
        }
        Core *step = core_function(l->arena, core_binder(l->arena, argument), NULL, l->b.span);
        if (i == 0 && constant->kind == CORE_OPERATION) step->function.parameter->rep = REP_IMM;
        core_chain_add(&function, step, &step->function.body);
    }
    return lower_anonymous_function(l, core_chain_close(&function, call), NULL);
}

static IrValue *build_structure(Lowering *l, const Core *structure) {
    const IrConstructor *layout = structure->structure.layout;
    if (layout->arity > IR_MAX_FIELDS)
        report_error(l->diagnostics, l->b.span,
                     "a structure that is used as a value has %u members; the limit is %d",
                     layout->arity, IR_MAX_FIELDS);
    IrValue **members = arena_array(l->arena, IrValue *, layout->arity);
    for (uint32_t i = 0; i < layout->arity; i++)
        members[i] = lower_value(l, structure->structure.members[i]);
    return ir_construct(&l->b, layout, members);
}

static IrValue *value_of(Lowering *l, Operand operand) {
    Core *known = operand.known;
    if (!known) return operand.value;
    if (known->kind == CORE_VARIABLE) {
        demand_functions(l, known->variable->group);
        return known->variable->run_time.value;
    }
    if (known->kind == CORE_STRUCTURE) return build_structure(l, known);
    if (he_constant_arity(known) == 0) return lower_full_constant(l, known, NULL);
    return lower_partial_constant(l, known, NULL, 0);
}

// Calls

// `f a b` as its callee and the calls that take `a` and then `b`.
typedef struct {
    Operand callee;
    Core **calls;
    uint32_t count;
} Application;

static Application begin_application(Lowering *l, Core *core) {
    Application application = {0};
    for (Core *call = core; call->kind == CORE_CALL; call = call->call.callee) application.count++;
    application.calls = arena_array(l->arena, Core *, application.count);
    for (uint32_t i = application.count; i-- > 0; core = core->call.callee)
        application.calls[i] = core;
    application.callee = lower(l, core);
    return application;
}

// Whether evaluating it earlier than written cannot be observed.
static bool is_inert(const Core *core) {
    while (core->kind == CORE_SELECT) core = core->select.subject;
    return core->kind != CORE_CALL && core->kind != CORE_LET && core->kind != CORE_LET_REC &&
           core->kind != CORE_MATCH && core->kind != CORE_HANDLE;
}

// How many arguments can be evaluated before the callee is given any.
static uint32_t arguments_at_once(const Application *application) {
    Operand callee = application->callee;
    if (is_constant(callee.known) && he_constant_arity(callee.known) > 0)
        return MIN(he_constant_arity(callee.known), application->count);
    const Core *function = known_function(callee);
    uint32_t count = MIN(function ? parameter_count(function) : 1, application->count);
    while (count < application->count && is_inert(application->calls[count]->call.argument))
        count++;
    return count;
}

static Operand emit_call(Lowering *l, Operand callee, const Operand *operands, uint32_t count,
                         IrRep rep) {
    if (is_constant(callee.known) && count == he_constant_arity(callee.known))
        return result(lower_full_constant(l, callee.known, operands), rep);
    if (is_constant(callee.known) && count < he_constant_arity(callee.known))
        return result(lower_partial_constant(l, callee.known, operands, count), REP_PTR);
    IrValue *function = value_of(l, callee);
    return result(ir_call(&l->b, function, values_of(l, operands, count), count), rep);
}

static Operand finish_application(Lowering *l, Application application) {
    while (application.count > 0) {
        uint32_t count = arguments_at_once(&application);
        const Core *last = application.calls[count - 1];
        Operand *operands = arena_array(l->arena, Operand, count);
        for (uint32_t i = 0; i < count; i++) {
            at(l, last->span);
            operands[i] = lower(l, application.calls[i]->call.argument);
        }
        at(l, last->span);
        application.callee = emit_call(l, application.callee, operands, count, last->rep);
        application.calls += count;
        application.count -= count;
    }
    return application.callee;
}

// Whether it gives two arguments to `fn _ x => x`, as `a; b` does with the Prelude's operator.
static bool is_sequence(const Application *application) {
    const Core *first = known_function(application->callee);
    if (application->count != 2 || !first || parameter_count(first) != 2) return false;
    const Core *second = first->function.body, *body = second->function.body;
    return body->kind == CORE_VARIABLE &&
           &body->variable->run_time == second->function.parameter->variable;
}

// Matches and handlers

typedef struct {
    Lowering *l;
    const CoreClauses *clauses;
    IrBlock *label;
} ClauseBodies;

static void lower_clause_body(void *context, uint32_t row) {
    const ClauseBodies *bodies = context;
    lower_to(bodies->l, bodies->clauses->bodies[row], bodies->label);
}

static void lower_clauses(Lowering *l, const CoreClauses *clauses, IrValue *const *subjects,
                          IrBlock *label) {
    ClauseBodies bodies = {l, clauses, label};
    match_compile(at(l, clauses->span), l->arena, &clauses->table, subjects, lower_clause_body,
                  &bodies);
}

// Fills one of a handler's blocks. If `packet` is not NULL, it holds all columns but the last.
static void lower_clause_block(Lowering *l, IrBlock *block, const CoreClauses *clauses,
                               const IrConstructor *packet) {
    IrBuilder *b = at(l, clauses->span);
    block->span = b->span;
    ir_begin(b, block);
    uint32_t column_count = clauses->table.column_count;
    IrValue **subjects = block->params;
    if (packet) {
        subjects = arena_array(l->arena, IrValue *, column_count);
        for (uint32_t i = 0; i < packet->arity; i++)
            subjects[i] = ir_field(b, block->params[0], packet, i);
        subjects[packet->arity] = block->params[1];
    }
    for (uint32_t i = 0; i < column_count; i++) subjects[i]->rep = clauses->table.cells[i]->rep;
    lower_clauses(l, clauses, subjects, NULL);
}

static IrValue *lower_handle(Lowering *l, const Core *core) {
    const CoreHandle *handle = core->handle;
    const IrConstructor *operations = handle->signature->operations;
    uint32_t count = handle->signature->names.operation_count;
    uint32_t *arities = arena_array(l->arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) arities[i] = he_operation_arity(&operations[i]);
    IrInstr *instr = ir_handle(at(l, core->span), &handle->signature->names, arities);

    IrBlock *body = instr->blocks[HANDLE_BODY], *on_return = instr->blocks[HANDLE_RETURN];
    IrPlace after = ir_begin(&l->b, on_return);
    if (handle->on_return.table.row_count == 0)
        ir_return(&l->b, result(on_return->params[0], core->rep).value);
    else
        lower_clause_block(l, on_return, &handle->on_return, NULL);
    for (uint32_t i = 0; i < count; i++)
        lower_clause_block(l, instr->blocks[HANDLE_CLAUSES + i], &handle->operations[i],
                           he_operation_packet(l->b.program, &operations[i]));
    ir_begin(at(l, core->span), body);
    bind(handle->instance, (Operand){.value = body->params[0]});
    vec_push(l->arena, &l->visible, core);
    lower_to(l, handle->body, NULL);
    ir_move(at(l, core->span), after);
    return instr->result;
}

// Expressions

static void lower_let(Lowering *l, CoreVariable *variable, Core *value) {
    if (value->kind != CORE_FUNCTION) {
        bind(variable, lower(l, value));
        return;
    }
    CoreRecursive *function = arena_new(l->arena, CoreRecursive);
    *function = (CoreRecursive){variable, value};
    define_functions(l, function, 1);
}

// Lowers the definitions and statements that `core` starts with, and returns what they lead to.
// If that is a call, it has been begun in `application`.
static Core *lower_statements(Lowering *l, Core *core, Application *application) {
    for (;;) {
        at(l, core->span);
        if (core->kind == CORE_LET) {
            lower_let(l, core->let.variable, core->let.value);
            vec_push(l->arena, &l->visible, core);
            core = core->let.body;
        } else if (core->kind == CORE_LET_REC) {
            define_functions(l, core->let_rec.group, core->let_rec.count);
            vec_push(l->arena, &l->visible, core);
            core = core->let_rec.body;
        } else if (core->kind == CORE_MATCH && core->match.clauses->table.row_count == 1) {
            IrValue *subject = lower_value(l, core->match.subject);
            match_destructure(at(l, core->span), core->match.clauses->table.cells[0], subject);
            vec_push(l->arena, &l->visible, core);
            core = core->match.clauses->bodies[0];
        } else if (core->kind == CORE_CALL) {
            *application = begin_application(l, core);
            if (!is_sequence(application)) return core;
            lower(l, application->calls[0]->call.argument);
            core = core->call.argument;
        } else {
            return core;
        }
    }
}

static Operand lower_select(Lowering *l, const Core *core) {
    Operand subject = lower(l, core->select.subject);
    if (subject.known && subject.known->kind == CORE_STRUCTURE)
        return lower(l, subject.known->structure.members[core->select.index]);
    IrValue *object = value_of(l, subject);
    return result(ir_field(at(l, core->span), object, core->select.layout, core->select.index),
                  core->rep);
}

static Operand lower_joined_match(Lowering *l, const Core *core) {
    IrValue *subject = lower_value(l, core->match.subject);
    IrBlock *after = ir_join(at(l, core->span), 1);
    lower_clauses(l, core->match.clauses, &subject, after);
    ir_begin(at(l, core->span), after);
    return result(after->params[0], core->rep);
}

// The result comes first: if it has effects, a handler may go back to before it.
static IrValue *lower_park(Lowering *l, const Core *core) {
    uint32_t count = l->visible.count;
    IrValue *value = lower_value(l, core->result);
    ARRAY_EACH (binder, l->visible.items, count)
        he_keep_binder(&l->b, l->arena, l->earlier, binder);
    return ir_primitive(&l->b, PRIM_PARK, &value);
}

// Lowers what `lower_statements` has returned.
static Operand lower_last(Lowering *l, Core *core, const Application *application) {
    IrProgram *program = l->b.program;
    switch (core->kind) {
    case CORE_VARIABLE:
        if (core->variable->known) return (Operand){.known = core->variable->known};
        return (Operand){.value = core->variable->run_time.value};
    case CORE_INTEGER: return (Operand){.value = ir_integer(program, core->integer)};
    case CORE_FLOAT: return (Operand){.value = ir_boxed_float(&l->b, core->real)};
    case CORE_STRING: return (Operand){.value = ir_string(program, core->string)};
    case CORE_FUNCTION: return (Operand){.value = lower_anonymous_function(l, core, NULL)};
    case CORE_CALL: return finish_application(l, *application);
    case CORE_MATCH: return lower_joined_match(l, core);
    case CORE_HANDLE: return result(lower_handle(l, core), core->rep);
    case CORE_SELECT: return lower_select(l, core);
    case CORE_PARK: return (Operand){.value = lower_park(l, core)};
    default: return (Operand){.known = core};
    }
}

static Operand lower(Lowering *l, Core *core) {
    Application application = {0};
    uint32_t outer_count = l->visible.count;
    core = lower_statements(l, core, &application);
    Operand operand = lower_last(l, core, &application);
    if (!operand.known) l->visible.count = outer_count;
    return operand;
}

static void lower_to(Lowering *l, Core *core, IrBlock *label) {
    Application application = {0};
    uint32_t outer_count = l->visible.count;
    core = lower_statements(l, core, &application);
    if (core->kind == CORE_MATCH) {
        IrValue *subject = lower_value(l, core->match.subject);
        lower_clauses(l, core->match.clauses, &subject, label);
    } else {
        IrValue *value = value_of(l, lower_last(l, core, &application));
        if (label)
            ir_jump(&l->b, label, &value, 1);
        else
            ir_return(&l->b, value);
    }
    l->visible.count = outer_count;
}

bool core_lower(Arena *arena, Diagnostics *diagnostics, Core *core, IrProgram *program) {
    uint32_t errors = diagnostics->error_count;
    Lowering l = {
        .arena = arena, .diagnostics = diagnostics, .b = {.program = program, .span = core->span}};
    ir_begin(&l.b, program->main);
    lower_to(&l, core, NULL);
    finish_functions(&l);
    return diagnostics->error_count == errors;
}

// What `main` defines may become a global, which holds one value. But a handler that an earlier
// command left may resume this one twice, so it goes on in a function that no pass can inline.
static void leave_main(IrBuilder *b) {
    IrBlock *rest = ir_function(b, NULL, 1);
    IrValue *unit = ir_integer(b->program, 0);
    ir_return(b, ir_call(b, ir_primitive(b, PRIM_COERCE, &rest->self), &unit, 1));
    ir_begin(b, rest);
}

bool core_lower_command(Arena *arena, Diagnostics *diagnostics, Core *core, IrProgram *program,
                        LoweredSoFar *earlier) {
    Lowering l = {
        .arena = arena, .diagnostics = diagnostics, .b = {.program = program}, .earlier = earlier};
    ir_begin(&l.b, program->main);
    session_restore(&l.b, &earlier->kept);
    vec_each (group, &earlier->groups) define_functions(&l, group.functions, group.count);
    if (earlier->has_handler) leave_main(&l.b);
    lower(&l, core);
    // Returning would give this handler's answer to an earlier one, which expects another type.
    IrValue *message = ir_string(
        program, symbol_of(program->symbols, "this top-level handler did not resume the command"));
    ir_return(&l.b, ir_primitive(&l.b, PRIM_FAIL, &message));
    finish_functions(&l);
    return diagnostics->error_count == 0;
}
