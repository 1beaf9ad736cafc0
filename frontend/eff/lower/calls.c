#include "frontend/eff/lower/calls.h"

#include "frontend/eff/lower/printers.h"
#include "frontend/eff/lower/tuples.h"

// Externals

static uint32_t external_arity(const Variable *external) {
    if (external->external == EXTERNAL_PRIMITIVE) return primitive_info[external->primitive].arity;
    return external->external == EXTERNAL_COMPARISON ? 2 : 1;
}

static IrValue *compare(Lowering *l, Primitive relation, Type *type, IrValue *const *operands) {
    if (eff_rep_of(type) == REP_IMM) return ir_primitive(&l->b, relation, operands);
    IrValue *order;
    if (is_built_in(type, BUILT_IN_STRING)) {
        order = ir_primitive(&l->b, PRIM_STRING_COMPARE, operands);
    } else {
        bool is_equality = relation == PRIM_EQ || relation == PRIM_NE;
        const char *function = is_built_in(type, BUILT_IN_FLOAT) ? "_order_floats"
                               : is_equality                     ? "_order_for_equality"
                                                                 : "_order";
        order = ir_call(&l->b, library_function(l, function), operands, 2);
        order->rep = REP_IMM;
    }
    return ir_primitive(&l->b, relation, (IrValue *[]){order, ir_integer(l->b.program, 0)});
}

static IrValue *apply_external(Lowering *l, const Expr *use, IrValue *const *arguments) {
    const Variable *external = use->variable;
    if (external->external == EXTERNAL_PRIMITIVE)
        return ir_primitive(&l->b, external->primitive, arguments);
    if (external->external == EXTERNAL_IDENTITY) return arguments[0];
    Type *operand = solved(use->type)->arguments.items[0];
    if (external->external == EXTERNAL_TO_STRING) return eff_show(l, operand, arguments[0]);
    return compare(l, external->primitive, operand, arguments);
}

static IrValue *external_as_value(Lowering *l, const Expr *use) {
    uint32_t arity = external_arity(use->variable);
    if (arity == 0) return apply_external(l, use, NULL);
    IrBlock *function = ir_function(&l->b, use->variable->run_time.name, arity);
    IrPlace outside = ir_begin(&l->b, function);
    ir_return(&l->b, apply_external(l, use, function->params));
    ir_move(&l->b, outside);
    return function->self;
}

IrValue *eff_lower_variable(Lowering *l, const Expr *use) {
    const Variable *variable = use->variable;
    if (variable->external) return external_as_value(l, use);
    if (use->printed.count == 0) return variable->run_time.value;
    const Scheme *scheme = variable->scheme;
    IrValue *printers = eff_printers(l, use->printed);
    IrValue *made = ir_call(&l->b, scheme->maker, &printers, 1);
    return eff_component(l, made, scheme->variables.count, variable->index);
}

// Applications

// How many arguments can be evaluated before the callee is given any, without that being observed.
static uint32_t arguments_at_once(const IrValue *callee, Expr *const *arguments, uint32_t count) {
    uint32_t taken = MIN(callee->function ? callee->function->param_count : 1, count);
    while (taken < count && is_simple_value(arguments[taken])) taken++;
    return taken;
}

static IrValue **lower_arguments(Lowering *l, Expr *const *arguments, uint32_t count, Span call) {
    IrValue **values = arena_array(l->arena, IrValue *, count);
    ARRAY_EACH (argument, arguments, count) values[argument_index] = l->lower_expr(l, argument);
    at(l, call);
    return values;
}

IrValue *eff_lower_application(Lowering *l, const Expr *application) {
    const Expr *head = application->items.items[0];
    Expr *const *arguments = application->items.items + 1;
    uint32_t count = application->items.count - 1, taken = 0;
    IrValue *value;
    if (head->kind == EXPR_VARIABLE && head->variable->external &&
        external_arity(head->variable) <= count) {
        taken = external_arity(head->variable);
        value = apply_external(l, head, lower_arguments(l, arguments, taken, application->span));
    } else {
        value = l->lower_expr(l, head);
    }
    if (taken == count) return value;
    while (taken < count) {
        uint32_t more = arguments_at_once(value, arguments + taken, count - taken);
        IrValue **values = lower_arguments(l, arguments + taken, more, application->span);
        value = ir_call(&l->b, value, values, more);
        taken += more;
    }
    return typed(value, application->type);
}
