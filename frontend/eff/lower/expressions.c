// expressions.c: lowers data, functions, definitions and control, from left to right.
#include "frontend/eff/lower/expressions.h"

#include "frontend/eff/lower/calls.h"
#include "frontend/eff/lower/handlers.h"
#include "frontend/eff/lower/matches.h"
#include "frontend/eff/lower/printers.h"
#include "frontend/eff/lower/tuples.h"

// Data

// Evaluates the items as written, and builds an object with each in its place.
static IrValue *construct(Lowering *l, const IrConstructor *layout, const Expr *expr) {
    IrValue **fields = arena_array(l->arena, IrValue *, layout->arity);
    vec_each (item, &expr->items)
        fields[item->field ? item->field->index : item_index] = eff_lower_expr(l, item);
    return ir_construct(at(l, expr->span), layout, fields);
}

static IrValue *lower_constructor(Lowering *l, const Expr *expr) {
    const Member *constructor = expr->constructor;
    const IrConstructor *layout = &constructor->owner->family.constructors[constructor->index];
    if (!is_flattened(constructor)) return construct(l, layout, expr);
    const Expr *argument = without_annotations(expr->items.items[0]);
    if (argument->kind == EXPR_TUPLE) return construct(l, layout, argument);
    IrValue *tuple = eff_lower_expr(l, argument);
    IrValue **fields = arena_array(l->arena, IrValue *, layout->arity);
    for (uint32_t i = 0; i < layout->arity; i++)
        fields[i] = eff_component(l, tuple, layout->arity, i);
    return ir_construct(at(l, expr->span), layout, fields);
}

static IrValue *lower_literal(Lowering *l, Literal literal) {
    if (literal.kind == LITERAL_FLOAT) return ir_boxed_float(&l->b, literal.real);
    if (literal.kind == LITERAL_STRING) return ir_string(l->b.program, literal.string);
    return ir_integer(l->b.program, literal.integer);
}

// Functions

// The function that `function` returns without doing anything observable first, or NULL.
static const Expr *next_function(const Expr *function) {
    const Case *first = function->cases.items[0];
    if (function->cases.count > 1 || !eff_is_irrefutable(first->pattern)) return NULL;
    const Expr *body = without_annotations(first->body);
    return body->kind == EXPR_FUNCTION ? body : NULL;
}

static uint32_t parameter_count(const Expr *function) {
    uint32_t count = 1;
    while (count < IR_MAX_ARITY && (function = next_function(function))) count++;
    return count;
}

static void lower_function_body(Lowering *l, const Expr *function, IrBlock *block) {
    IrPlace outside = ir_begin(at(l, function->span), block);
    ir_each_param (parameter, block) {
        const Pattern *pattern = function->cases.items[0]->pattern;
        typed(parameter, pattern->type);
        if (parameter_index + 1 == block->param_count) break;
        eff_lower_pattern(l, pattern, parameter);
        function = next_function(function);
    }
    eff_lower_cases(l, function->cases, &block->params[block->param_count - 1],
                    function->has_parameter ? MISMATCH_PATTERN : MISMATCH_CASES, NULL);
    ir_move(at(l, block->span), outside);
}

static IrValue *lower_function(Lowering *l, const Expr *function, const Symbol *name) {
    IrBlock *block = ir_function(at(l, function->span), name, parameter_count(function));
    lower_function_body(l, function, block);
    return block->self;
}

// Definitions

static void lower_recursive(Lowering *l, Binding *const *bindings, uint32_t count) {
    IrInstr *group = ir_function_group(&l->b, count);
    ARRAY_EACH (binding, bindings, count) {
        MatchVariable *variable = &binding->pattern->variable->run_time;
        uint32_t arity = parameter_count(without_annotations(binding->value));
        at(l, binding->value->span);
        variable->value =
            ir_group_function(&l->b, group, binding_index, variable->name, arity)->self;
    }
    ARRAY_EACH (binding, bindings, count)
        lower_function_body(l, without_annotations(binding->value), group->blocks[binding_index]);
}

static void lower_binding(Lowering *l, const Binding *binding) {
    const Expr *expr = without_annotations(binding->value);
    IrValue *value = expr->kind == EXPR_FUNCTION
                         ? lower_function(l, expr, binding->pattern->name.symbol)
                         : eff_lower_expr(l, expr);
    at(l, binding->pattern->span);
    eff_lower_pattern(l, binding->pattern, value);
}

// Only values are generalised, so making them anew for each use cannot be observed.
// Returns NULL if the scheme needs no maker.
static IrPlace begin_maker(Lowering *l, Scheme *scheme) {
    if (scheme->printed.count == 0) return NULL;
    IrBlock *maker = ir_function(&l->b, scheme->variables.items[0]->run_time.name, 1);
    scheme->maker = maker->self;
    IrPlace outside = ir_begin(&l->b, maker);
    eff_receive_printers(l, scheme->printed, maker->params[0]);
    return outside;
}

static void end_maker(Lowering *l, const Scheme *scheme, IrPlace outside) {
    if (!outside) return;
    IrValue **values = arena_array(l->arena, IrValue *, scheme->variables.count);
    vec_each (variable, &scheme->variables) values[variable_index] = variable->run_time.value;
    ir_return(&l->b, eff_tuple(l, values, scheme->variables.count));
    eff_forget_printers(scheme->printed);
    ir_move(&l->b, outside);
}

// A pattern that does not fit stops the program at its `let`, even if no variable of it is used.
static void try_maker(Lowering *l, const Scheme *scheme) {
    IrValue *printers = eff_printers(l, scheme->printed);
    ir_call(&l->b, scheme->maker, &printers, 1);
}

void eff_lower_definition(Lowering *l, const Definition *definition) {
    Binding *const *bindings = definition->bindings.items;
    uint32_t scheme_count = definition->is_recursive ? 1 : definition->bindings.count;
    ARRAY_EACH (binding, bindings, scheme_count) {
        at(l, binding->pattern->span);
        IrPlace outside = begin_maker(l, binding->scheme);
        if (definition->is_recursive)
            lower_recursive(l, bindings, definition->bindings.count);
        else
            lower_binding(l, binding);
        end_maker(l, binding->scheme, outside);
        if (outside && !eff_is_irrefutable(binding->pattern)) try_maker(l, binding->scheme);
    }
}

// Control

// Lowers the definitions and statements that `expr` starts with, and returns what they lead to.
static const Expr *lower_statements(Lowering *l, const Expr *expr) {
    for (;; expr = vec_last(&expr->items)) {
        if (expr->kind == EXPR_LET) {
            eff_lower_definition(l, &expr->definition);
        } else if (expr->kind == EXPR_SEQUENCE) {
            ARRAY_EACH (statement, expr->items.items, expr->items.count - 1)
                eff_lower_expr(l, statement);
        } else if (expr->kind != EXPR_ANNOTATED) {
            at(l, expr->span);
            return expr;
        }
    }
}

static void lower_match(Lowering *l, const Expr *match, IrBlock *label) {
    IrValue *subject = eff_lower_expr(l, match->items.items[0]);
    at(l, match->span);
    if (match->cases.count == 0)
        ir_unreachable(&l->b);
    else
        eff_lower_cases(l, match->cases, &subject, MISMATCH_CASES, label);
}

void eff_lower_to(Lowering *l, const Expr *expr, IrBlock *label) {
    expr = lower_statements(l, expr);
    if (expr->kind == EXPR_MATCH)
        lower_match(l, expr, label);
    else if (expr->kind == EXPR_WITH)
        eff_lower_with(l, expr, label);
    else
        deliver(l, eff_lower_expr(l, expr), label);
}

static IrValue *lower_joined(Lowering *l, const Expr *expr) {
    IrBlock *after = ir_join(&l->b, 1);
    eff_lower_to(l, expr, after);
    ir_begin(at(l, expr->span), after);
    return typed(after->params[0], expr->type);
}

static IrValue *lower_perform(Lowering *l, const Expr *perform) {
    IrValue *argument = eff_lower_expr(l, perform->items.items[0]);
    return typed(ir_raise(at(l, perform->span), perform->effect->ir, argument), perform->type);
}

IrValue *eff_lower_expr(Lowering *l, const Expr *expr) {
    expr = lower_statements(l, expr);
    switch (expr->kind) {
    case EXPR_VARIABLE: return eff_lower_variable(l, expr);
    case EXPR_LITERAL: return lower_literal(l, expr->literal);
    case EXPR_TUPLE:
        return construct(l, eff_tuple_constructor(l->symbols, expr->items.count), expr);
    case EXPR_RECORD:
        return construct(l, expr->items.items[0]->field->owner->family.constructors, expr);
    case EXPR_CONSTRUCTOR: return lower_constructor(l, expr);
    case EXPR_FUNCTION: return lower_function(l, expr, NULL);
    case EXPR_HANDLER: return eff_lower_handler(l, expr);
    case EXPR_APPLY: return eff_lower_application(l, expr);
    case EXPR_PERFORM: return lower_perform(l, expr);
    case EXPR_CHECK: return eff_lower_check(l, expr);
    default: return lower_joined(l, expr);
    }
}
