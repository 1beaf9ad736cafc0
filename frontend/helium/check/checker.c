#include "frontend/helium/check/checker.h"

#include <string.h>

#include "frontend/helium/types/generalise.h"

// Fuel bounds one step, and so the size of a type. Work bounds the sum of all steps: at some
// hundreds of megabytes once code is being checked again and again, as a shared annotation is,
// since that can be exponential; and otherwise at about 8 GiB.
enum {
    BASE_FUEL = 1 << 20,
    FUEL_PER_SOURCE_BYTE = 16,
    BASE_WORK = 1 << 27,
    WORK_PER_SOURCE_BYTE = 256,
    BYTES_PER_WORK = 4,
    STEPS_PER_SOURCE_BYTE = 4,
    SPARE_WORK = INT32_MAX,
};

static Variable *builtin_type(Checker *c, const char *name, const Kind *kind, IrRep rep) {
    Definition *definition = arena_new(c->arena, Definition);
    *definition = (Definition){.sort = DEFINES_PRIMITIVE, .rep = rep};
    Variable *variable = variable_new(c->t, name, kind, (Span){0});
    variable->definition = definition;
    return variable;
}

void checker_init(Checker *c, FrontendContext *context, ElaborateForm *elaborate_form) {
    *c = (Checker){
        .elaborate_form = elaborate_form,
        .context = context,
        .arena = context->arena,
        .diagnostics = context->diagnostics,
        .t = arena_new(context->arena, Types),
        .fuel_per_step = BASE_FUEL,
        .this_name = symbol_of(context->symbols, "this"),
        .true_name = symbol_of(context->symbols, "True"),
        .false_name = symbol_of(context->symbols, "False"),
        .structure_name = symbol_of(context->symbols, "struct"),
    };
    types_init(c->t, c->arena);
    c->builtins[BUILTIN_INT] = builtin_type(c, "Int", &kind_type, REP_IMM);
    c->builtins[BUILTIN_FLOAT] = builtin_type(c, "Float", &kind_type, REP_ANY);
    c->builtins[BUILTIN_CHAR] = builtin_type(c, "Char", &kind_type, REP_IMM);
    c->builtins[BUILTIN_STRING] = builtin_type(c, "String", &kind_type, REP_PTR);
    c->builtins[BUILTIN_ARRAY] =
        builtin_type(c, "Array", kind_arrow(c->t, &kind_type, &kind_type), REP_PTR);
}

static size_t work_done(const Checker *c) {
    return c->fuel_spent + c->arena->reserved / BYTES_PER_WORK;
}

void checker_expect_source(Checker *c, size_t length) {
    c->fuel_per_step += length * FUEL_PER_SOURCE_BYTE;
    c->steps_foreseen += length * STEPS_PER_SOURCE_BYTE;
    c->work_limit = work_done(c) + BASE_WORK + length * WORK_PER_SOURCE_BYTE;
    checker_begin_step(c);
}

static void give_up(Checker *c, Span span) {
    if (c->t->fuel == 0) {
        report_error(c->diagnostics, span, "a type here is too large to check");
        report_help(c->diagnostics, "give the parts that repeat a `data` type of their own");
    } else {
        report_error(c->diagnostics, span, "the types up to here are together too large to check");
    }
    c->has_given_up = true;
    c->t->fuel = 0;
}

void checker_refuel(Checker *c, Span span) {
    if (c->has_given_up) return;
    c->fuel_spent += c->fuel_per_step - c->t->fuel;
    c->steps_foreseen -= c->steps_foreseen > 0;
    size_t limit = c->work_limit + (c->steps_foreseen ? SPARE_WORK : 0);
    if (LIKELY(c->t->fuel > 0 && work_done(c) <= limit))
        checker_begin_step(c);
    else
        give_up(c, span);
}

Checkpoint checker_checkpoint(Checker *c) {
    return (Checkpoint){he_attempt_begin(c->t), c->diagnostics->reported.count,
                        c->diagnostics->error_count, c->pending.count, c->rep_requests.count};
}

void checker_end_checkpoint(Checker *c, Checkpoint checkpoint, bool keep) {
    if (he_attempt_end(c->t, checkpoint.attempt, keep)) return;
    c->diagnostics->reported.count = checkpoint.diagnostic_count;
    c->diagnostics->error_count = checkpoint.error_count;
    c->pending.count = checkpoint.pending_count;
    c->rep_requests.count = checkpoint.rep_request_count;
    c->records = NULL; // its entries may rest on solutions that are gone
}

void he_request_rep(Checker *c, IrRep *rep, Type *type) {
    if (type->tag == TYPE_RIGID || type->tag == TYPE_ARROW)
        *rep = type_rep(c->t, type);
    else
        vec_push(c->arena, &c->rep_requests, (RepRequest){rep, type});
}

void checker_settle_reps(Checker *c) {
    c->t->fuel = SIZE_MAX; // only the roots of types are looked at
    vec_each (request, &c->rep_requests) *request.rep = type_rep(c->t, request.type);
    c->rep_requests.count = 0;
}

Typed he_typed(Checker *c, Core *core, Type *type) {
    he_request_rep(c, &core->rep, type);
    return (Typed){core, type};
}

Typed he_typed_error(Checker *c) { return (Typed){core_erased(c->arena, 0), c->t->error}; }

ScopeMark scope_enter(const Checker *c) {
    return (ScopeMark){c->bindings.count, c->instances.count, c->abstract.count, c->t->scope,
                       c->lacks_names};
}

void scope_leave(Checker *c, ScopeMark mark) {
    while (c->bindings.count > mark.binding_count) {
        const Binding *binding = &vec_pop(&c->bindings);
        c->innermost[binding->member.space].items[binding->member.name->index] = binding->hidden;
    }
    c->instances.count = mark.instance_count;
    c->abstract.count = mark.abstract_count;
    c->t->scope = mark.type_scope;
    c->lacks_names = mark.lacks_names;
}

Type *scope_pack(Checker *c, ScopeMark mark, Type *type) {
    if (c->abstract.count == mark.abstract_count) return type;
    return type_pack(c->t, type, c->abstract.items + mark.abstract_count,
                     c->abstract.count - mark.abstract_count);
}

void scope_bind(Checker *c, Member member, Typed value, Visibility visibility) {
    vec_reserve(c->arena, &c->innermost[member.space], (size_t)member.name->index + 1);
    uint32_t *innermost = &c->innermost[member.space].items[member.name->index];
    vec_push(c->arena, &c->bindings, (Binding){member, value, visibility, *innermost});
    *innermost = c->bindings.count;
}

void he_bind_value(Checker *c, Name name, Typed value, Visibility visibility) {
    scope_bind(c, (Member){.space = SPACE_VALUE, .name = name.symbol, .span = name.span}, value,
               visibility);
}

Instance he_bind_instance(Checker *c, Name name, Type *signature, Span span) {
    Instance instance = {
        name.symbol ? variable_new(c->t, name.symbol->text, &kind_effect, name.span)
                    : variable_new(c->t, NULL, &kind_effect, span),
        core_new_variable(c->arena, name.symbol),
    };
    instance.variable->signature = signature;
    Typed value = {core_variable(c->arena, instance.run_time),
                   variable_open(c->t, instance.variable)};
    vec_push(c->arena, &c->instances, instance);
    if (name.symbol)
        scope_bind(c, (Member){.space = SPACE_INSTANCE, .name = name.symbol, .span = name.span},
                   value, BIND_LOCAL);
    return instance;
}

const Binding *scope_find(const Checker *c, Namespace space, const Symbol *name) {
    if (name->index >= c->innermost[space].capacity) return NULL;
    uint32_t position = c->innermost[space].items[name->index];
    return position ? &c->bindings.items[position - 1] : NULL;
}

BindingList scope_bindings_since(const Checker *c, uint32_t first) {
    BindingList copy = {0};
    for (uint32_t i = first; i < c->bindings.count; i++)
        vec_push(c->arena, &copy, c->bindings.items[i]);
    return copy;
}

void he_qualify_variable(Checker *c, Variable *variable, const Symbol *owner) {
    if (!variable->name || strcmp(variable->name, "this") == 0)
        variable->name = owner->text;
    else if (owner != c->this_name)
        variable->name = arena_printf(c->arena, "%s.%s", owner->text, variable->name);
}

Type *he_open_named(Checker *c, Type *type, const Symbol *owner, VariableList *opened) {
    uint32_t first = opened->count;
    type = type_open(c->t, type, TYPE_EXISTS, ALL_BINDERS, opened);
    for (uint32_t i = first; owner && i < opened->count; i++)
        if (!opened->items[i]->name || type->tag == TYPE_STRUCTURE)
            he_qualify_variable(c, opened->items[i], owner);
    return type;
}

Type *he_open_abstract(Checker *c, Type *type, const Symbol *owner) {
    return he_open_named(c, type, owner, &c->abstract);
}

Type **he_open_arguments(Checker *c, Type **type, uint32_t count) {
    Type **arguments = arena_array(c->arena, Type *, count);
    for (uint32_t i = 0; i < count; i++) {
        Type *arrow = type_open(c->t, *type, TYPE_FORALL, ALL_BINDERS, &c->abstract);
        bool is_error = arrow->tag != TYPE_ARROW;
        arguments[i] = is_error ? c->t->error : arrow->parts[ARROW_PARAMETER];
        *type = is_error ? c->t->error : arrow->parts[ARROW_RESULT];
    }
    return arguments;
}

Type *he_literal_type(const Checker *c, const Literal *literal) {
    static const Builtin builtins[] = {
        [LITERAL_INT] = BUILTIN_INT,
        [LITERAL_FLOAT] = BUILTIN_FLOAT,
        [LITERAL_CHAR] = BUILTIN_CHAR,
        [LITERAL_STRING] = BUILTIN_STRING,
    };
    return c->builtins[builtins[literal->kind]]->type;
}
