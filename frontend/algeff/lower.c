#include "frontend/algeff/lower.h"

#include "frontend/algeff/data.h"
#include "frontend/algeff/result.h"
#include "frontend/algeff/types.h"

static IrValue *lower(Emitter *e, const Term *term);

// Nothing is polymorphic, so a type holds for every value that the variable ever has.
static IrValue *sharpen(IrValue *value, AlgeffType *type) {
    TypeKind kind = algeff_resolve(type)->kind;
    if (kind == TYPE_NUMBER || kind == TYPE_BOOLEAN) return ir_sharpen(value, REP_IMM);
    return ir_sharpen(value, kind == TYPE_FUNCTION ? REP_PTR : REP_ANY);
}

static void bind(Binder *binder, IrValue *value) {
    if (ir_is_variable(value) && !value->name) value->name = binder->name;
    binder->value = sharpen(value, binder->type);
}

static void lower_body(Emitter *e, IrBlock *function, const Term *body) {
    IrPlace outside = ir_begin(&e->ir, function);
    ir_return(&e->ir, lower(e, body));
    ir_move(&e->ir, outside);
}

static IrValue *lower_function(Emitter *e, const Term *term, const Symbol *name) {
    IrBlock *function = ir_function(&e->ir, name, 1);
    function->span = term->span;
    if (term->self) bind(term->self, function->self);
    bind(term->binder, function->params[0]);
    lower_body(e, function, term->parts[0]);
    return function->self;
}

static IrValue *lower_call(Emitter *e, const Term *call) {
    IrValue *callee = lower(e, call->parts[0]), *argument = lower(e, call->parts[1]);
    return ir_call(&e->ir, callee, &argument, 1);
}

static IrValue *lower_let(Emitter *e, const Term *let) {
    const Term *bound = let->parts[0];
    bind(let->binder, bound->kind == TERM_FUNCTION ? lower_function(e, bound, let->binder->name)
                                                   : lower(e, bound));
    return lower(e, let->parts[1]);
}

static void lower_branch(Emitter *e, IrBlock *arm, const Term *body, IrBlock *after) {
    ir_begin(&e->ir, arm);
    IrValue *value = lower(e, body);
    ir_jump(&e->ir, after, &value, 1);
}

static IrValue *lower_if(Emitter *e, const Term *term) {
    IrValue *condition = lower(e, term->parts[0]);
    IrBlock *after = ir_join(&e->ir, 1);
    Branches branches = algeff_emit_branch(e, condition);
    lower_branch(e, branches.yes, term->parts[1], after);
    lower_branch(e, branches.no, term->parts[2], after);
    ir_begin(&e->ir, after);
    return after->params[0];
}

static IrValue *lower_builtin(Emitter *e, const Term *term) {
    IrValue *operands[PRIMITIVE_MAX_ARITY] = {0};
    for (uint32_t i = 0; i < term->part_count; i++) operands[i] = lower(e, term->parts[i]);
    return algeff_emit_builtin(e, term->builtin, operands);
}

static IrValue *lower_lift(Emitter *e, const Term *term) {
    IrInstr *lift = ir_lift(&e->ir, term->operation);
    lower_body(e, lift->blocks[0], term->parts[0]);
    return lift->result;
}

static void lower_clause(Emitter *e, IrBlock *function, const Term *clause) {
    function->span = clause->span;
    bind(clause->binder, function->params[0]);
    if (clause->operation) bind(clause->resumption, function->params[1]);
    lower_body(e, function, clause->parts[0]);
}

static IrValue *lower_handle(Emitter *e, const Term *term) {
    uint32_t count = operation_count(term);
    if (count == 0) { // such a handler is a `let`
        bind(return_clause(term)->binder, lower(e, term->parts[0]));
        return lower(e, return_clause(term)->parts[0]);
    }
    const IrEffect **effects = arena_array(e->ir.program->lasting, const IrEffect *, count);
    for (uint32_t i = 0; i < count; i++) effects[i] = operation_clause(term, i)->operation;
    IrInstr *handle = ir_handle_effects(&e->ir, effects, count,
                                        term->is_shallow ? SEARCHING_SHALLOW : SEARCHING_DEEP);
    lower_body(e, handle->blocks[HANDLE_BODY], term->parts[0]);
    lower_clause(e, handle->blocks[HANDLE_RETURN], return_clause(term));
    for (uint32_t i = 0; i < count; i++)
        lower_clause(e, handle->blocks[HANDLE_CLAUSES + i], operation_clause(term, i));
    return handle->result;
}

static IrValue *lower_by_kind(Emitter *e, const Term *term) {
    switch (term->kind) {
    case TERM_NUMBER: return ir_integer(e->ir.program, term->number);
    case TERM_BOOLEAN: return ir_construct(&e->ir, e->booleans[term->number], NULL);
    case TERM_VARIABLE: return term->binder->value;
    case TERM_FUNCTION: return lower_function(e, term, symbol_of(e->ir.program->symbols, "fun"));
    case TERM_CALL: return lower_call(e, term);
    case TERM_LET: return lower_let(e, term);
    case TERM_IF: return lower_if(e, term);
    case TERM_BUILTIN: return lower_builtin(e, term);
    case TERM_PERFORM: return ir_raise(&e->ir, term->operation, lower(e, term->parts[0]));
    case TERM_LIFT: return lower_lift(e, term);
    case TERM_HANDLE: return lower_handle(e, term);
    case TERM_CLAUSE: break;
    }
    internal_error("a clause stands outside a handler");
}

static IrValue *lower(Emitter *e, const Term *term) {
    Span outer = e->ir.span;
    e->ir.span = term->span;
    IrValue *value = sharpen(lower_by_kind(e, term), term->type);
    e->ir.span = outer;
    return value;
}

void algeff_lower(const Term *term, IrProgram *program) {
    Emitter e = algeff_emitter(program);
    e.ir.span = term->span;
    algeff_emit_print(&e, lower(&e, term), term->type);
    ir_return(&e.ir, ir_integer(program, 0));
}
