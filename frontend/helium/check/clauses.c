#include "frontend/helium/check/clauses.h"

#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/exhaustive.h"
#include "frontend/helium/check/paths.h"
#include "frontend/helium/check/patterns.h"

typedef struct ClauseHead {
    ClauseGroup *group; // NULL after an error
    Type *type;         // of an operation, given its instance
} ClauseHead;

uint32_t he_count_clauses(const Expr *handler, HandlerClauseKind kind) {
    uint32_t count = 0;
    vec_each (clause, &handler->handler) count += clause.kind == kind;
    return count;
}

// Clause heads

static bool has_right_arity(Checker *c, const HandlerClause *clause, const Member *operation) {
    uint32_t arity = operation->definition->family.constructors[operation->index].arity;
    if (clause->arguments.count == arity) return true;
    report_error(c->diagnostics, clause->head,
                 "the operation `%s` takes %u argument%s, but the clause has %u",
                 he_print_name(c->arena, operation->name), arity, plural(arity),
                 clause->arguments.count);
    report_note(c->diagnostics, operation->span, "it is declared here");
    return false;
}

static ClauseHead read_operation_head(Checker *c, Handler *h, const HandlerClause *clause) {
    Binding operation;
    if (!he_resolve_path(c, &clause->operation, SPACE_OPERATION, &operation))
        return (ClauseHead){0};
    const Definition *definition = operation.member.definition;
    Type *type =
        type_instantiate(c->t, operation.value.type, TYPE_FORALL, definition->parameter_count);
    if (type->tag != TYPE_INSTANCE_ARROW) return (ClauseHead){0};
    Type *signature = type->parts[INSTANCE_ARROW_SIGNATURE];
    if (!he_unify(c->t, signature, h->signature)) {
        TypePrinter printer = {.t = c->t};
        const char *owner = he_print_type(&printer, signature);
        report_error(c->diagnostics, clause->operation.name.span,
                     "`%s` is an operation of `%s`, but this is a handler of `%s`",
                     he_print_name(c->arena, operation.member.name), owner,
                     he_print_type(&printer, h->signature));
        report_help(c->diagnostics,
                    "a handler has one signature; nest two handlers to handle both");
        return (ClauseHead){0};
    }
    if (!h->definition) {
        h->definition = definition;
        h->operations = arena_array(c->arena, ClauseGroup, definition->family.count);
    }
    if (!he_definitions_agree(definition, h->definition) ||
        !has_right_arity(c, clause, &operation.member))
        return (ClauseHead){0};
    return (ClauseHead){&h->operations[operation.member.index], type_enter(c->t, type, c->t->pure)};
}

static void report_missing_operations(Checker *c, const Handler *h) {
    NameList missing = {0};
    ARRAY_EACH (operation, h->definition->family.constructors, h->definition->family.count)
        if (h->operations[operation_index].count == 0) he_list_name(c, &missing, operation.name);
    if (missing.count > 0)
        report_error(c->diagnostics, h->span,
                     "this handler is not exhaustive: it has no clause for %s", missing.text);
}

void he_read_heads(Checker *c, Handler *h, const Expr *expr, Type *signature, Span span) {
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
    if (he_count_clauses(expr, CLAUSE_OPERATION) == 0)
        report_error(c->diagnostics, span, "a handler needs a clause for at least one operation");
    else if (!h->has_stray_clause)
        report_missing_operations(c, h);
    if (!h->definition) he_unify(c->t, h->signature, c->t->error);
}

// Clause bodies

static const char *clause_keyword(Checker *c, const HandlerClause *clause) {
    if (clause->kind == CLAUSE_OPERATION)
        return he_print_name(c->arena, clause->operation.name.symbol);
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
    PatternScope scope = he_pattern_scope(c, BIND_LOCAL);
    vec_each (argument, &clause->arguments)
        cells[argument_index] = he_check_pattern(c, argument, columns[argument_index], &scope);
    scope.first_binding = c->bindings.count; // `resume` may hide an argument of that name
    if (resumption) cells[arity] = he_check_pattern(c, clause->resumption, resumption, &scope);
    group->core->bodies[row] =
        core_chain_close(&scope.conversions, he_elaborate(c, clause->body, result).core);
    group->is_broken |= scope.is_broken;
    if (group->checked == group->count && !group->is_broken)
        he_check_coverage(c, group->core, group->heads, clause_keyword(c, clause), arity);
}

static void check_operation_clause(Checker *c, Handler *h, uint32_t index, Type *answer) {
    const HandlerClause *clause = &h->expr->handler.items[index];
    ClauseHead head = h->heads[index];
    ClauseGroup stray = {.count = 1, .is_broken = true};
    ScopeMark mark = scope_enter(c);
    Type *type = head.group ? head.type : c->t->error;
    Type **arguments = he_open_arguments(c, &type, clause->arguments.count);
    check_clause(c, head.group ? head.group : &stray, clause, arguments,
                 type_arrow(c->t, type, h->effect.row, answer), answer);
    scope_leave(c, mark);
}

// Returns the number of errors. If there are more than `allowed`, the check leaves no trace.
static uint32_t try_operation_clause(Checker *c, Handler *h, uint32_t index, Type *answer,
                                     uint32_t allowed) {
    ClauseGroup *group = h->heads[index].group, before = *group;
    Checkpoint checkpoint = checker_checkpoint(c);
    check_operation_clause(c, h, index, answer);
    uint32_t errors = c->diagnostics->error_count - checkpoint.error_count;
    if (c->has_given_up) errors = 0; // which cannot be undone
    checker_end_checkpoint(c, checkpoint, errors <= allowed);
    if (errors > allowed) *group = before;
    return errors;
}

// No unknown can be a module type, so `printStr s; resume ()` needs a stand-in for the answer. But
// a clause that names the abstract types in it needs the module type itself. If neither will do,
// the one that gives fewer errors is taken to be what was meant.
static void check_clause_of_module(Checker *c, Handler *h, uint32_t index, Type *module) {
    ScopeMark mark = scope_enter(c);
    Variable *stand_in = variable_new(c->t, "Structure", &kind_type, h->span);
    stand_in->module = module;
    uint32_t errors = try_operation_clause(c, h, index, variable_open(c->t, stand_in), 0);
    if (errors > 0 && try_operation_clause(c, h, index, module, errors) > errors)
        check_operation_clause(c, h, index, stand_in->type);
    scope_leave(c, mark);
}

static void check_operation_clauses(Checker *c, Handler *h, Type *answer) {
    bool is_module = type_is_module(type_resolve(c->t, answer));
    vec_each (clause, &h->expr->handler) {
        if (clause.kind != CLAUSE_OPERATION) continue;
        if (is_module && h->heads[clause_index].group)
            check_clause_of_module(c, h, clause_index, answer);
        else
            check_operation_clause(c, h, clause_index, answer);
    }
}

// `subject` is what a `return` or `finally` clause matches.
static void check_result_clauses(Checker *c, Handler *h, HandlerClauseKind kind, Type *subject,
                                 Type *result) {
    vec_each (clause, &h->expr->handler) {
        if (clause.kind != kind) continue;
        ScopeMark mark = scope_enter(c);
        check_clause(c, h->heads[clause_index].group, &clause, &subject, NULL, result);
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

Typed he_finish_handler(Checker *c, Handler *h, CoreVariable *instance, Typed body,
                        Type *expected) {
    AllowedEffect outer = c->effect;
    c->effect = h->effect;
    Type *answer = body.type;
    if (h->on_return.count > 0) {
        answer = he_expected_or_unknown(c, h->finally.count > 0 ? NULL : expected);
        check_result_clauses(c, h, CLAUSE_RETURN, body.type, answer);
    }
    check_operation_clauses(c, h, answer);
    c->effect = outer;
    if (!he_effect_fit(c->t, h->effect.row, outer.row))
        he_report_effect_mismatch(c, h->span, (Span){0});
    Typed result = he_typed(c, handle_core(c, h, instance, body.core), answer);
    if (h->finally.count == 0) return result;
    expected = he_expected_or_unknown(c, expected);
    check_result_clauses(c, h, CLAUSE_FINALLY, answer, expected);
    return he_typed(c, core_match(c->arena, result.core, h->finally.core), expected);
}
