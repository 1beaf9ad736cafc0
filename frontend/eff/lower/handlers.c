// handlers.c: lowers handlers to the IR's searching handlers. One that is a value becomes a
// function of the handled computation.
#include "frontend/eff/lower/handlers.h"

#include "frontend/eff/lower/matches.h"
#include "frontend/eff/lower/printers.h"

// The blocks are left for the caller to fill.
static IrInstr *install(Lowering *l, Effects effects, IrSearching kind) {
    const IrEffect **handled = arena_array(l->arena, const IrEffect *, effects.count);
    vec_each (effect, &effects) handled[effect_index] = effect->ir;
    IrInstr *handle = ir_handle_effects(&l->b, handled, effects.count, kind);
    vec_each (effect, &effects)
        typed(handle->blocks[HANDLE_CLAUSES + effect_index]->params[0], effect->parameter);
    return handle;
}

// Handlers that programs write

// Exactly one is set.
typedef struct {
    const Expr *expr;
    IrValue *thunk;
} Computation;

static IrValue *run(Lowering *l, Computation computation) {
    if (computation.expr) return l->lower_expr(l, computation.expr);
    return ir_call(&l->b, computation.thunk, (IrValue *[]){unit_value(l)}, 1);
}

typedef struct {
    Effects effects;    // in order of appearance
    VEC(Cases) clauses; // for each of them
} ClauseGroups;

static ClauseGroups group_clauses(Lowering *l, const Handler *handler) {
    ClauseGroups groups = {0};
    vec_each (clause, &handler->effects) clause->effect->position = UINT32_MAX;
    vec_each (clause, &handler->effects) {
        Effect *effect = clause->effect;
        if (effect->position == UINT32_MAX) {
            effect->position = groups.effects.count;
            vec_push(l->arena, &groups.effects, effect);
            vec_push(l->arena, &groups.clauses, (Cases){0});
        }
        vec_push(l->arena, &groups.clauses.items[effect->position], clause);
    }
    return groups;
}

static void lower_clauses(Lowering *l, Cases cases, IrBlock *block) {
    block->span = cases.items[0]->effect_name.span;
    block->params[1]->rep = REP_PTR;
    ir_begin(at(l, block->span), block);
    eff_lower_cases(l, cases, block->params, cases.count == 1 ? MISMATCH_PATTERN : MISMATCH_CASES,
                    NULL);
}

// No cases are the identity.
static void transform(Lowering *l, Cases cases, IrValue *value, IrBlock *label) {
    if (cases.count == 0)
        deliver(l, value, label);
    else
        eff_lower_cases(l, cases, &value, MISMATCH_CASES, label);
}

// The result before `finally`.
static IrValue *lower_answer(Lowering *l, const Expr *expr, Computation computation) {
    const Handler *handler = expr->handler;
    if (handler->effects.count == 0) {
        IrBlock *after = ir_join(&l->b, 1);
        transform(l, handler->values, run(l, computation), after);
        ir_begin(&l->b, after);
        return after->params[0];
    }
    ClauseGroups groups = group_clauses(l, handler);
    IrInstr *handle =
        install(l, groups.effects, handler->is_shallow ? SEARCHING_SHALLOW : SEARCHING_DEEP);
    IrPlace after = ir_begin(&l->b, handle->blocks[HANDLE_BODY]);
    ir_return(&l->b, run(l, computation));
    IrBlock *on_return = handle->blocks[HANDLE_RETURN];
    ir_begin(at(l, expr->span), on_return);
    Type *handled = solved(expr->type)->arguments.items[0];
    transform(l, handler->values, typed(on_return->params[0], handled), NULL);
    vec_each (cases, &groups.clauses)
        lower_clauses(l, cases, handle->blocks[HANDLE_CLAUSES + cases_index]);
    ir_move(at(l, expr->span), after);
    return handle->result;
}

static void lower_handle(Lowering *l, const Expr *expr, Computation computation, IrBlock *label) {
    Cases finally = expr->handler->finally;
    Type *answer = finally.count > 0 ? finally.items[0]->pattern->type
                                     : solved(expr->type)->arguments.items[1];
    at(l, expr->span);
    transform(l, finally, typed(lower_answer(l, expr, computation), answer), label);
}

IrValue *eff_lower_handler(Lowering *l, const Expr *handler) {
    IrBlock *function = ir_function(&l->b, NULL, 1);
    function->params[0]->rep = REP_PTR;
    IrPlace outside = ir_begin(&l->b, function);
    lower_handle(l, handler, (Computation){.thunk = function->params[0]}, NULL);
    ir_move(&l->b, outside);
    return function->self;
}

void eff_lower_with(Lowering *l, const Expr *with, IrBlock *label) {
    const Expr *written = without_annotations(with->items.items[0]), *body = with->items.items[1];
    if (written->kind == EXPR_HANDLER) {
        lower_handle(l, written, (Computation){.expr = body}, label);
        return;
    }
    IrValue *handler = l->lower_expr(l, written);
    IrBlock *thunk = ir_function(at(l, body->span), NULL, 1);
    thunk->params[0]->rep = REP_IMM;
    IrPlace outside = ir_begin(&l->b, thunk);
    l->lower_to(l, body, NULL);
    ir_move(at(l, with->span), outside);
    deliver(l, typed(ir_call(&l->b, handler, &thunk->self, 1), with->type), label);
}

// Handlers of every effect

static IrValue *show_effect(Lowering *l, const Effect *effect, IrValue *argument) {
    const char *name = arena_printf(l->arena, "%s ", effect->ir->name->text);
    return eff_show_after(l, name, effect->parameter, argument);
}

IrValue *eff_lower_check(Lowering *l, const Expr *check) {
    const Expr *body = check->items.items[0];
    IrInstr *handle = install(l, l->checked->effects, SEARCHING_DEEP);
    IrBlock *on_return = handle->blocks[HANDLE_RETURN];
    IrPlace after = ir_begin(&l->b, on_return);
    ir_return(&l->b, eff_show(l, body->type, on_return->params[0]));
    vec_each (effect, &l->checked->effects) {
        IrBlock *clause = handle->blocks[HANDLE_CLAUSES + effect_index];
        ir_begin(&l->b, clause);
        ir_return(&l->b, show_effect(l, effect, clause->params[0]));
    }
    ir_begin(&l->b, handle->blocks[HANDLE_BODY]);
    l->lower_to(l, body, NULL);
    ir_move(at(l, check->span), after);
    return call_library(l, "_check", handle->result);
}

static bool is_performed(const Lowering *l, const Effect *effect) {
    vec_each (performed, &l->checked->performed)
        if (performed->ir == effect->ir) return true;
    return false;
}

// The library serves an effect E by defining `_serve_E`, which a program that never performs E is
// spared compiling. The report of an uncaught effect never returns; resuming after it all the same
// lets every clause run in place.
static void serve(Lowering *l, const Effect *effect, IrBlock *clause) {
    const char *server = arena_printf(l->arena, "_serve_%s", effect->ir->name->text);
    ir_begin(&l->b, clause);
    IrValue *reply =
        effect->is_built_in && is_performed(l, effect) && library_meanings(l, server).value
            ? call_library(l, server, clause->params[0])
            : call_library(l, "_uncaught", show_effect(l, effect, clause->params[0]));
    ir_return(&l->b, ir_call(&l->b, clause->params[1], &reply, 1));
}

IrInstr *eff_top_level_handler(Lowering *l) {
    IrInstr *handle = install(l, l->checked->effects, SEARCHING_BUILT_IN);
    IrPlace after = ir_begin(&l->b, handle->blocks[HANDLE_RETURN]);
    ir_return(&l->b, handle->blocks[HANDLE_RETURN]->params[0]);
    vec_each (effect, &l->checked->effects)
        serve(l, effect, handle->blocks[HANDLE_CLAUSES + effect_index]);
    ir_move(&l->b, after);
    return handle;
}
