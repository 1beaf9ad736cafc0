// expressions.c: infers types. The type that the context expects is pushed inwards, so that a
// clash is reported at the smallest expression that causes it.
#include "frontend/eff/check/expressions.h"

#include "frontend/eff/check/patterns.h"
#include "frontend/eff/check/shapes.h"
#include "frontend/eff/check/sizes.h"
#include "frontend/eff/check/written.h"

void eff_bind(Checker *c, Variable *variable) {
    Meanings *meanings = meanings_of(c, variable->run_time.name);
    variable->depth = c->shadowed.count;
    vec_push(c->arena, &c->shadowed, (Shadowed){variable->run_time.name, meanings->value});
    meanings->value = variable;
}

static void bind_together(Checker *c, Variables variables) {
    uint32_t outer = c->shadowed.count;
    vec_each (variable, &variables) {
        const Symbol *name = variable->run_time.name;
        const Variable *earlier = meanings_of(c, name)->value;
        if (earlier && earlier->depth >= outer)
            FAIL(&c->failure, variable->span, "`%s` is bound twice", name->text);
        eff_bind(c, variable);
    }
}

static void unbind_to(Checker *c, uint32_t shadowed_count) {
    while (c->shadowed.count > shadowed_count) {
        Shadowed shadowed = vec_pop(&c->shadowed);
        meanings_of(c, shadowed.name)->value = shadowed.variable;
    }
}

static void expect(Checker *c, const Expr *expr, Type *actual) {
    eff_expect_type(c, expr->span, "expression", actual, expr->type);
}

static Type *infer(Checker *c, Expr *expr) {
    eff_check_expr(c, expr, fresh_type(c));
    return expr->type;
}

// Definitions

static bool is_value(const Expr *expr) {
    switch (expr->kind) {
    case EXPR_TUPLE:
    case EXPR_RECORD:
    case EXPR_CONSTRUCTOR:
    case EXPR_ANNOTATED:
        vec_each (item, &expr->items)
            if (!is_value(item)) return false;
        return true;
    default: return is_simple_value(expr);
    }
}

static void generalise(Checker *c, Scheme *scheme) {
    vec_each (variable, &scheme->variables)
        variable->is_polymorphic =
            eff_generalise(&c->walker, variable->type, c->level, &scheme->printed);
    if (scheme->printed.count == 0) return;
    vec_each (variable, &scheme->variables) {
        variable->is_polymorphic = true;
        variable->scheme = scheme;
        variable->index = variable_index;
    }
}

static void check_binding(Checker *c, Binding *binding, Variables *bound) {
    uint32_t first = bound->count, type_variable_count = c->type_variables.count;
    c->level++;
    Type *type = fresh_type(c);
    eff_check_pattern(c, binding->pattern, type, bound);
    eff_check_expr(c, binding->value, type);
    c->level--;
    c->type_variables.count = type_variable_count;
    eff_limit_size(c, binding->pattern->span, type);
    binding->scheme = arena_new(c->arena, Scheme);
    for (uint32_t i = first; i < bound->count; i++)
        vec_push(c->arena, &binding->scheme->variables, bound->items[i]);
    if (is_value(binding->value))
        generalise(c, binding->scheme);
    else
        eff_weaken(&c->walker, type, c->level);
    Case *only = &(Case){.pattern = binding->pattern};
    eff_warn_about_coverage(c, binding->pattern->span, (Cases){&only, 1, 1});
}

static Variables check_recursive(Checker *c, const Definition *definition) {
    Scheme *scheme = arena_new(c->arena, Scheme);
    uint32_t type_variable_count = c->type_variables.count;
    c->level++;
    vec_each (binding, &definition->bindings) {
        binding->scheme = scheme;
        eff_check_pattern(c, binding->pattern, fresh_type(c), &scheme->variables);
    }
    bind_together(c, scheme->variables);
    vec_each (binding, &definition->bindings) {
        eff_check_expr(c, binding->value, binding->pattern->type);
        c->type_variables.count = type_variable_count;
    }
    c->level--;
    vec_each (binding, &definition->bindings)
        eff_limit_size(c, binding->pattern->span, binding->pattern->type);
    generalise(c, scheme);
    return scheme->variables;
}

Variables eff_check_definition(Checker *c, const Definition *definition) {
    if (definition->is_recursive) return check_recursive(c, definition);
    Variables bound = {0};
    vec_each (binding, &definition->bindings) check_binding(c, binding, &bound);
    bind_together(c, bound);
    return bound;
}

static void check_let(Checker *c, const Expr *let) {
    uint32_t outer = c->shadowed.count;
    eff_check_definition(c, &let->definition);
    eff_check_expr(c, let->items.items[0], let->type);
    unbind_to(c, outer);
}

static void check_variable(Checker *c, Expr *use) {
    Variable *variable = use->variable ? use->variable : meanings_of(c, use->name.symbol)->value;
    if (!variable) FAIL(&c->failure, use->span, "unknown name `%s`", use->name.symbol->text);
    use->variable = variable;
    if (variable->scheme) use->printed = variable->scheme->printed;
    Type *type = variable->type;
    if (variable->is_polymorphic) type = eff_instantiate(&c->walker, type, c->level, &use->printed);
    expect(c, use, type);
    if (variable->scheme || variable->external == EXTERNAL_TO_STRING)
        eff_note_printed(c, use->span, use->type);
}

// Data

static void check_tuple(Checker *c, const Expr *tuple) {
    Types components =
        eff_expect_tuple(c, tuple->span, "expression", tuple->items.count, tuple->type);
    vec_each (item, &tuple->items) eff_check_expr(c, item, components.items[item_index]);
}

static void check_record(Checker *c, const Expr *record) {
    bool *is_given = NULL;
    const Expr *first = record->items.items[0];
    vec_each (item, &record->items)
        item->field = eff_find_field(c, item->label, first->field, &is_given);
    vec_each (field, &first->field->owner->members)
        if (!is_given[field_index])
            FAIL(&c->failure, record->span, "the field `%s` is missing", field->name.symbol->text);
    vec_each (item, &record->items)
        eff_check_expr(c, item,
                       eff_expect_member(c, record->span, "expression", item->field, record->type));
}

static void check_constructor(Checker *c, Expr *expr) {
    expr->constructor = eff_find_constructor(c, expr->name, expr->items.count > 0);
    Type *argument = eff_expect_member(c, expr->span, "expression", expr->constructor, expr->type);
    if (argument) eff_check_expr(c, expr->items.items[0], argument);
}

// Cases and handlers

static void check_case(Checker *c, const Case *row, Type *subject, Type *continuation,
                       Type *result) {
    uint32_t outer = c->shadowed.count;
    Variables bound = {0};
    eff_check_pattern(c, row->pattern, subject, &bound);
    if (row->continuation) eff_check_pattern(c, row->continuation, continuation, &bound);
    bind_together(c, bound);
    eff_check_expr(c, row->body, result);
    unbind_to(c, outer);
}

static void check_cases(Checker *c, Span span, Cases cases, Type *subject, Type *result) {
    vec_each (row, &cases) check_case(c, row, subject, NULL, result);
    eff_warn_about_coverage(c, span, cases);
}

static void check_function(Checker *c, const Expr *function) {
    Type *arrow = eff_shape_like(c, TYPE_FUNCTION, NULL, 2, function->type);
    expect(c, function, arrow);
    check_cases(c, function->span, function->cases, arrow->arguments.items[0],
                arrow->arguments.items[1]);
}

static void check_match(Checker *c, const Expr *match) {
    Type *subject = match->cases.count == 0 ? c->built_in[BUILT_IN_EMPTY] : fresh_type(c);
    eff_check_expr(c, match->items.items[0], subject);
    check_cases(c, match->span, match->cases, subject, match->type);
}

static Effect *find_effect(Checker *c, Name name) {
    Effect *effect = meanings_of(c, name.symbol)->effect;
    if (!effect) FAIL(&c->failure, name.span, "unknown effect `%s`", name.symbol->text);
    return effect;
}

static void check_handler(Checker *c, const Expr *expr) {
    const Handler *handler = expr->handler;
    Type *handled = fresh_type(c);
    Type *answer = handler->values.count > 0 ? fresh_type(c) : handled;
    Type *result = handler->finally.count > 0 ? fresh_type(c) : answer;
    expect(c, expr, eff_arrow_type(c->arena, TYPE_HANDLER, handled, result));
    check_cases(c, expr->span, handler->values, handled, answer);
    vec_each (clause, &handler->effects) {
        clause->effect = find_effect(c, clause->effect_name);
        Type *continuation = eff_arrow_type(c->arena, TYPE_FUNCTION, clause->effect->result,
                                            handler->is_shallow ? handled : answer);
        check_case(c, clause, clause->effect->parameter, continuation, answer);
    }
    check_cases(c, expr->span, handler->finally, answer, result);
}

static void check_with(Checker *c, const Expr *with) {
    Type *handled = fresh_type(c);
    eff_check_expr(c, with->items.items[0],
                   eff_arrow_type(c->arena, TYPE_HANDLER, handled, with->type));
    eff_check_expr(c, with->items.items[1], handled);
}

static void check_perform(Checker *c, Expr *perform) {
    perform->effect = find_effect(c, perform->name);
    vec_push(c->arena, &c->program.performed, perform->effect);
    eff_check_expr(c, perform->items.items[0], perform->effect->parameter);
    expect(c, perform, perform->effect->result);
}

// Applications

// `perform E a` gives `a` to the effect, unless `(perform E) a` could be well typed.
static void attach_effect_argument(Checker *c, Expr *application) {
    Expr *head = application->items.items[0];
    if (head->kind != EXPR_PERFORM || !head->is_bare) return;
    const Effect *effect = find_effect(c, head->name);
    if (effect->result->kind == TYPE_FUNCTION && is_built_in(effect->parameter, BUILT_IN_UNIT))
        return;
    head->items.items[0] = application->items.items[1];
    application->items.items++;
    application->items.count--;
    application->items.items[0] = head;
}

static void check_application(Checker *c, Expr *application) {
    attach_effect_argument(c, application);
    Expr *head = application->items.items[0];
    Type *type = infer(c, head);
    for (uint32_t i = 1; i < application->items.count; i++) {
        Type *arrow = eff_shape_like(c, TYPE_FUNCTION, NULL, 2, type);
        eff_expect_type(c, span_cover(head->span, application->items.items[i - 1]->span),
                        "expression", type, arrow);
        eff_check_expr(c, application->items.items[i], arrow->arguments.items[0]);
        type = arrow->arguments.items[1];
    }
    expect(c, application, type);
}

static void check_sequence(Checker *c, const Expr *sequence) {
    ARRAY_EACH (statement, sequence->items.items, sequence->items.count - 1) infer(c, statement);
    eff_check_expr(c, vec_last(&sequence->items), sequence->type);
}

static void check_check(Checker *c, const Expr *check) {
    Type *shown = fresh_type(c);
    shown->is_printed = true;
    eff_note_printed(c, check->span, shown);
    eff_check_expr(c, check->items.items[0], shown);
    expect(c, check, c->built_in[BUILT_IN_UNIT]);
}

void eff_check_expr(Checker *c, Expr *expr, Type *expected) {
    expr->type = expected;
    switch (expr->kind) {
    case EXPR_VARIABLE: check_variable(c, expr); break;
    case EXPR_LITERAL: expect(c, expr, eff_literal_type(c, expr->literal)); break;
    case EXPR_TUPLE: check_tuple(c, expr); break;
    case EXPR_RECORD: check_record(c, expr); break;
    case EXPR_CONSTRUCTOR: check_constructor(c, expr); break;
    case EXPR_FUNCTION: check_function(c, expr); break;
    case EXPR_HANDLER: check_handler(c, expr); break;
    case EXPR_APPLY: check_application(c, expr); break;
    case EXPR_LET: check_let(c, expr); break;
    case EXPR_SEQUENCE: check_sequence(c, expr); break;
    case EXPR_MATCH: check_match(c, expr); break;
    case EXPR_WITH: check_with(c, expr); break;
    case EXPR_PERFORM: check_perform(c, expr); break;
    case EXPR_CHECK: check_check(c, expr); break;
    case EXPR_ANNOTATED:
        expect(c, expr, eff_annotation_type(c, expr->annotation));
        eff_check_expr(c, expr->items.items[0], expected);
        break;
    }
}
