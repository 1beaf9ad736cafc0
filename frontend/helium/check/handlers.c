// handlers.c: `handle` and `handler`.
//
// A handler value is a function of the body, which is a function of the instance:
//
//     handler clauses end           fn body => handle `a in body `a with clauses
//     handle `a in e with h         h (fn `a => e)
//
// and `finally` is a match on the result of the whole.
#include "frontend/helium/check/handlers.h"

#include "frontend/helium/check/coerce.h"
#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/functions.h"
#include "frontend/helium/check/instances.h"
#include "frontend/helium/check/paths.h"
#include "frontend/helium/check/patterns.h"
#include "frontend/helium/check/structures.h"
#include "frontend/helium/types/generalise.h"

// Clauses that form one match.
typedef struct {
    CoreClauses *core;
    Span *heads;
    uint32_t count, checked;
    bool is_broken;
} ClauseGroup;

typedef struct {
    ClauseGroup *group; // NULL after an error
    Type *type;         // of an operation, given its instance
} ClauseHead;

typedef struct {
    const Expr *expr;
    Span span; // of the whole construct
    Type *signature;
    const Definition *definition; // NULL after an error
    ClauseHead *heads;            // by clause
    ClauseGroup on_return, finally, *operations;
    bool has_stray_clause;
    AllowedEffect effect; // of the clauses and the resumption, and of the body besides its instance
} Handler;

static uint32_t count_clauses(const Expr *handler, HandlerClauseKind kind) {
    uint32_t count = 0;
    vec_each (clause, &handler->handler) count += clause.kind == kind;
    return count;
}

bool passes_result_through(const Installation *installation) {
    return installation->is_inline && count_clauses(installation->handler, CLAUSE_RETURN) == 0 &&
           count_clauses(installation->handler, CLAUSE_FINALLY) == 0;
}

// Clause heads

static bool has_right_arity(Checker *c, const HandlerClause *clause, const Member *operation) {
    uint32_t arity = operation->definition->family.constructors[operation->index].arity;
    if (clause->arguments.count == arity) return true;
    report_error(c->diagnostics, clause->head,
                 "the operation `%s` takes %u argument%s, but the clause has %u",
                 print_name(c->arena, operation->name), arity, plural(arity),
                 clause->arguments.count);
    report_note(c->diagnostics, operation->span, "it is declared here");
    return false;
}

static ClauseHead read_operation_head(Checker *c, Handler *h, const HandlerClause *clause) {
    Binding operation;
    if (!resolve_path(c, &clause->operation, SPACE_OPERATION, &operation)) return (ClauseHead){0};
    const Definition *definition = operation.member.definition;
    Type *type =
        type_instantiate(c->t, operation.value.type, TYPE_FORALL, definition->parameter_count);
    if (type->tag != TYPE_INSTANCE_ARROW) return (ClauseHead){0};
    Type *signature = type->parts[INSTANCE_ARROW_SIGNATURE];
    if (!unify(c->t, signature, h->signature)) {
        TypePrinter printer = {.t = c->t};
        const char *owner = print_type(&printer, signature);
        report_error(c->diagnostics, clause->operation.name.span,
                     "`%s` is an operation of `%s`, but this is a handler of `%s`",
                     print_name(c->arena, operation.member.name), owner,
                     print_type(&printer, h->signature));
        report_help(c->diagnostics,
                    "a handler has one signature; nest two handlers to handle both");
        return (ClauseHead){0};
    }
    if (!h->definition) {
        h->definition = definition;
        h->operations = arena_array(c->arena, ClauseGroup, definition->family.count);
    }
    if (!definitions_agree(definition, h->definition) ||
        !has_right_arity(c, clause, &operation.member))
        return (ClauseHead){0};
    return (ClauseHead){&h->operations[operation.member.index], type_enter(c->t, type, c->t->pure)};
}

static void report_missing_operations(Checker *c, const Handler *h) {
    NameList missing = {0};
    ARRAY_EACH (operation, h->definition->family.constructors, h->definition->family.count)
        if (h->operations[operation_index].count == 0) list_name(c, &missing, operation.name);
    if (missing.count > 0)
        report_error(c->diagnostics, h->span,
                     "this handler is not exhaustive: it has no clause for %s", missing.text);
}

// Sorts the clauses into groups, and finds the signature, of which `signature` is what is known.
static void read_heads(Checker *c, Handler *h, const Expr *expr, Type *signature, Span span) {
    *h = (Handler){.expr = expr, .span = span, .signature = signature};
    h->heads = arena_array(c->arena, ClauseHead, expr->handler.count);
    vec_each (clause, &expr->handler) {
        ClauseHead *head = &h->heads[clause_index];
        if (clause.kind == CLAUSE_OPERATION)
            *head = read_operation_head(c, h, &clause);
        else
            head->group = clause.kind == CLAUSE_RETURN ? &h->on_return : &h->finally;
        if (head->group)
            head->group->count++;
        else
            h->has_stray_clause = true;
    }
    if (count_clauses(expr, CLAUSE_OPERATION) == 0)
        report_error(c->diagnostics, span, "a handler needs a clause for at least one operation");
    else if (!h->has_stray_clause)
        report_missing_operations(c, h);
    if (!h->definition) unify(c->t, h->signature, c->t->error);
}

// Clause bodies

static const char *clause_keyword(Checker *c, const HandlerClause *clause) {
    if (clause->kind == CLAUSE_OPERATION)
        return print_name(c->arena, clause->operation.name.symbol);
    return clause->kind == CLAUSE_RETURN ? "return" : "finally";
}

// Adds a clause to its group. `columns` has the type of each argument, and `resumption` is NULL
// unless it is an operation's.
static void check_clause(Checker *c, ClauseGroup *group, const HandlerClause *clause,
                         Type *const *columns, Type *resumption, Type *result) {
    uint32_t arity = clause->arguments.count, row = group->checked++;
    if (row == 0) {
        group->core =
            core_clauses(c->arena, group->count, arity + (resumption != NULL), clause->head);
        group->heads = arena_array(c->arena, Span, group->count);
    }
    group->heads[row] = clause->head;
    MatchPattern **cells = match_row(&group->core->table, row);
    PatternScope scope = pattern_scope(c, BIND_LOCAL);
    vec_each (argument, &clause->arguments)
        cells[argument_index] = check_pattern(c, argument, columns[argument_index], &scope);
    scope.first_binding = c->bindings.count; // `resume` may hide an argument of that name
    if (resumption) cells[arity] = check_pattern(c, clause->resumption, resumption, &scope);
    group->core->bodies[row] =
        core_chain_close(&scope.conversions, elaborate(c, clause->body, result).core);
    group->is_broken |= scope.is_broken;
    if (group->checked == group->count && !group->is_broken)
        check_coverage(c, group->core, group->heads, clause_keyword(c, clause), arity);
}

// `subject` is what a `return` or `finally` clause matches.
static void check_clauses(Checker *c, Handler *h, HandlerClauseKind kind, Type *subject,
                          Type *result) {
    vec_each (clause, &h->expr->handler) {
        if (clause.kind != kind) continue;
        ScopeMark mark = scope_enter(c);
        ClauseHead head = h->heads[clause_index];
        if (kind == CLAUSE_OPERATION) {
            ClauseGroup stray = {.count = 1, .is_broken = true};
            Type *type = head.group ? head.type : c->t->error;
            Type **arguments = open_arguments(c, &type, clause.arguments.count);
            check_clause(c, head.group ? head.group : &stray, &clause, arguments,
                         type_arrow(c->t, type, h->effect.row, result), result);
        } else {
            check_clause(c, head.group, &clause, &subject, NULL, result);
        }
        scope_leave(c, mark);
    }
}

static Core *handle_core(Checker *c, const Handler *h, CoreVariable *instance, Core *body) {
    Core *core = core_new(c->arena, CORE_HANDLE, h->span);
    if (!h->definition) return core;
    CoreHandle *handle = core->handle = arena_new(c->arena, CoreHandle);
    *handle =
        (CoreHandle){.signature = &h->definition->signature, .instance = instance, .body = body};
    if (h->on_return.core) handle->on_return = *h->on_return.core;
    handle->operations = arena_array(c->arena, CoreClauses, h->definition->family.count);
    ARRAY_EACH (group, h->operations, h->definition->family.count)
        if (group.core) handle->operations[group_index] = *group.core;
    return core;
}

static Type *or_unknown(Checker *c, Type *type) {
    return type ? type : type_unknown(c->t, &kind_type);
}

// Checks the clauses of a handler around `body`, and adds its effect to the current one. If the
// handler passes the body's result through, that must already have the expected type.
static Typed finish_handler(Checker *c, Handler *h, CoreVariable *instance, Typed body,
                            Type *expected) {
    AllowedEffect outer = c->effect;
    c->effect = h->effect;
    Type *answer = body.type;
    if (h->on_return.count > 0) {
        answer = or_unknown(c, h->finally.count > 0 ? NULL : expected);
        check_clauses(c, h, CLAUSE_RETURN, body.type, answer);
    }
    check_clauses(c, h, CLAUSE_OPERATION, NULL, answer);
    c->effect = outer;
    if (!effect_fit(c->t, h->effect.row, outer.row)) report_effect_mismatch(c, h->span, (Span){0});
    Typed result = typed(c, handle_core(c, h, instance, body.core), answer);
    if (h->finally.count == 0) return result;
    expected = or_unknown(c, expected);
    check_clauses(c, h, CLAUSE_FINALLY, answer, expected);
    return typed(c, core_match(c->arena, result.core, h->finally.core), expected);
}

// Handling

static bool is_module_type(Checker *c, Type *type) {
    type = type_resolve(c->t, type);
    return type->tag == TYPE_EXISTS || type->tag == TYPE_STRUCTURE;
}

// Checks a body under a new instance. No unknown from outside can see the instance, so checking
// against a type from outside is what keeps it from escaping.
static Typed check_body(Checker *c, const Installation *installation, const Body *body,
                        const Type *handler, Instance *instance, Span span) {
    Type *expected = handler->parts[HANDLER_INPUT];
    Type *outside = or_unknown(c, expected);
    ScopeMark mark = scope_enter(c);
    AllowedEffect outer = c->effect;
    *instance = bind_instance(c, installation->instance, handler->parts[HANDLER_SIGNATURE], span);
    c->effect.row =
        type_union(c->t, instance->variable->type, handler->parts[HANDLER_INPUT_EFFECT]);
    Typed result = body->elaborate(c, body, expected);
    if (!expected && is_module_type(c, result.type)) {
        result.type = type_avoid(c->t, result.type, instance->variable);
        if (!result.type) {
            report_escape(c, body->span, instance->variable);
            result = typed_error(c);
        }
    } else if (!expected) {
        result = coerce(c, result, outside, body->span, NULL);
    }
    c->effect = outer;
    scope_leave(c, mark);
    return result;
}

// `input` may be NULL in a type that is only given to `check_body`.
static Type *handler_type(Checker *c, Type *signature, Type *input_effect, Type *input,
                          Type *output_effect, Type *output) {
    Type *type = type_new(c->t, TYPE_HANDLER, HANDLER_PART_COUNT);
    type->parts[HANDLER_SIGNATURE] = signature;
    type->parts[HANDLER_INPUT_EFFECT] = input_effect;
    type->parts[HANDLER_INPUT] = input;
    type->parts[HANDLER_OUTPUT_EFFECT] = output_effect;
    type->parts[HANDLER_OUTPUT] = output;
    return type;
}

static Type *written_signature(Checker *c, const Installation *installation) {
    return installation->signature ? denotation(c, installation->signature, &kind_signature)
                                   : type_unknown(c->t, &kind_signature);
}

static AllowedEffect effect_within_current(Checker *c) {
    return (AllowedEffect){effect_unknown_within(c->t, c->effect.row), c->effect.reason};
}

static Typed check_inline_handle(Checker *c, const Installation *installation, const Body *body,
                                 Type *expected, Span span) {
    Handler h;
    read_heads(c, &h, installation->handler, written_signature(c, installation), span);
    h.effect = effect_within_current(c);
    Type *input = passes_result_through(installation) ? expected : NULL;
    Instance instance;
    Typed result =
        check_body(c, installation, body,
                   handler_type(c, h.signature, h.effect.row, input, NULL, NULL), &instance, span);
    return finish_handler(c, &h, instance.run_time, result, expected);
}

// The result's type is a handler type, all of whose parts are the error if it is no handler.
static Typed infer_handler_operand(Checker *c, const Expr *expr) {
    Typed handler = expose_as(c, elaborate(c, expr, NULL), TYPE_HANDLER, expr->span);
    if (handler.type->tag == TYPE_HANDLER) return handler;
    report_misuse(c, expr->span, handler.type, "a handler");
    Type *error = c->t->error;
    return (Typed){handler.core, handler_type(c, error, error, error, error, error)};
}

Typed check_handle(Checker *c, const Installation *installation, const Body *body, Type *expected,
                   Span span) {
    if (installation->is_inline) return check_inline_handle(c, installation, body, expected, span);
    Span operand = installation->handler->span;
    Type *signature = written_signature(c, installation);
    Typed handler = infer_handler_operand(c, installation->handler);
    Type *const *parts = handler.type->parts;
    if (!unify(c->t, parts[HANDLER_SIGNATURE], signature))
        report_mismatch(c, operand, "the handler's signature", parts[HANDLER_SIGNATURE], signature);
    Type *effect = effect_within_current(c).row;
    if (!effect_fit(c->t, parts[HANDLER_OUTPUT_EFFECT], effect))
        report_effect_mismatch(c, operand, operand);
    Instance instance;
    Core *handled = check_body(c, installation, body, handler.type, &instance, span).core;
    Core *call =
        core_call(c->arena, handler.core, instance_function(c, instance, handled, span), span);
    Typed result = typed(c, call, parts[HANDLER_OUTPUT]);
    if (expected) result = coerce(c, result, expected, span, "the handler's result");
    if (!effect_fit(c->t, effect, c->effect.row)) report_effect_mismatch(c, span, (Span){0});
    return result;
}

// Handler values

// Checks the clauses against the parts of a handler type.
static Core *check_handler_against(Checker *c, Handler *h, const Type *type) {
    Type *const *parts = type->parts;
    CoreVariable *body = core_new_variable(c->arena, symbol_of(c->context->symbols, "body"));
    CoreVariable *instance = core_new_variable(c->arena, NULL);
    Core *call = core_call(c->arena, core_variable(c->arena, body),
                           core_variable(c->arena, instance), h->span);
    Typed result = typed(c, call, parts[HANDLER_INPUT]);
    if (h->on_return.count == 0 && h->finally.count == 0)
        result = coerce(c, result, parts[HANDLER_OUTPUT], h->span, "the handler's result");
    result = finish_handler(c, h, instance, result, parts[HANDLER_OUTPUT]);
    MatchPattern *parameter = core_binder(c->arena, body);
    parameter->rep = REP_PTR;
    return core_function(c->arena, parameter, result.core, h->span);
}

Typed check_handler(Checker *c, const Expr *expr, Type *expected) {
    Types *t = c->t;
    Type *type = expected ? open_expected(c, expected) : NULL;
    bool is_checked = type && type->tag == TYPE_HANDLER;
    if (!is_checked) {
        Type *effect = type_unknown(t, &kind_effect);
        Type *output_effect =
            count_clauses(expr, CLAUSE_FINALLY) > 0 ? type_unknown(t, &kind_effect) : effect;
        type =
            handler_type(c, type_unknown(t, &kind_signature), effect, type_unknown(t, &kind_type),
                         output_effect, type_unknown(t, &kind_type));
    }
    AllowedEffect outer = c->effect;
    c->effect =
        (AllowedEffect){type->parts[HANDLER_OUTPUT_EFFECT],
                        is_checked ? "the type that the handler must have allows no more" : NULL};
    Handler h;
    read_heads(c, &h, expr, type->parts[HANDLER_SIGNATURE], expr->span);
    h.effect = effect_within_current(c);
    if (!effect_fit(t, type->parts[HANDLER_INPUT_EFFECT], h.effect.row))
        report_effect_mismatch(c, expr->span, (Span){0});
    Core *core = check_handler_against(c, &h, type);
    c->effect = outer;
    return (Typed){core, is_checked ? expected : type};
}
