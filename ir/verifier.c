#include "ir/verifier.h"

#include "ir/balance.h"
#include "ir/printer.h"

typedef struct {
    const IrProgram *program;
    const char *fault;
    const IrBlock *function;
    const IrBlock **variable_homes, **label_homes; // by id: the function, while it is in scope
    bool *is_defined;
    uint32_t *uses;
    Arena arena;
    IrValues scope;
} Verifier;

static void require(Verifier *v, bool holds, const char *subject, uint32_t id, const char *fault) {
    if (!holds && !v->fault)
        v->fault = arena_printf(v->program->lasting, "%s %u %s", subject, id, fault);
}

static void define(Verifier *v, IrValue *variable) {
    require(v, !v->is_defined[variable->id], "variable", variable->id, "is defined twice");
    v->is_defined[variable->id] = true;
    v->variable_homes[variable->id] = v->function;
    vec_push(&v->arena, &v->scope, variable);
}

static void leave_scope(Verifier *v, const IrValue *variable) {
    v->variable_homes[variable->id] = NULL;
    require(v, !v->program->has_census || variable->uses == v->uses[variable->id], "variable",
            variable->id, "has a stale count of uses");
}

static void use(Verifier *v, const IrValue *value) {
    if (!ir_is_variable(value)) return;
    bool is_in_scope = value->id < v->program->value_count && v->variable_homes[value->id];
    if (is_in_scope && v->program->stage >= STAGE_CLOSED)
        is_in_scope = v->variable_homes[value->id] == v->function;
    require(v, is_in_scope, "variable", value->id, "is used out of scope");
    if (is_in_scope) v->uses[value->id]++;
}

static bool has_right_arity(const IrInstr *instr) {
    switch (instr->op) {
    case IR_PRIMITIVE: return instr->arg_count == primitive_info[instr->primitive].arity;
    case IR_CONSTRUCT: return instr->arg_count == instr->constructor->arity;
    case IR_REBUILD: return instr->arg_count == instr->constructor->arity + 1;
    case IR_FIELD: return instr->index < instr->constructor->arity;
    case IR_CALL: return instr->arg_count >= 2 && instr->arg_count <= IR_MAX_ARITY + 1;
    case IR_LOOP: return instr->arg_count == instr->blocks[0]->param_count;
    case IR_CLOSURE: return true;
    default: return !ir_has_target(instr) || instr->arg_count == instr->target->param_count;
    }
}

static bool has_plain_result(const IrBlock *function) {
    return function->later_result_count == 0 && function->float_results == 0;
}

static bool has_right_results(const IrBlock *function, const IrInstr *instr) {
    if (instr->op == IR_RETURN) return instr->arg_count == 1U + function->later_result_count;
    if (instr->op == IR_RESUME) return has_plain_result(function);
    if (instr->op != IR_CALL_DIRECT)
        return !instr->later_results && (!ir_has_target(instr) || has_plain_result(instr->target));
    ir_each_result (result, instr)
        if ((result->rep == REP_F64) != (instr->target->float_results >> result_index & 1))
            return false;
    return ir_result_count(instr) == 1U + instr->target->later_result_count;
}

static bool has_right_floats(const IrBlock *function, const IrInstr *instr) {
    ir_each_arg (arg, instr) {
        bool is_expected = false;
        if (instr->op == IR_PRIMITIVE)
            is_expected = primitive_info[instr->primitive].parameters[arg_index] == 'f';
        else if (instr->op == IR_RETURN)
            is_expected = function->float_results >> arg_index & 1;
        else if (instr->op == IR_LOOP)
            is_expected = instr->blocks[0]->params[arg_index]->rep == REP_F64;
        else if (ir_has_target(instr) && instr->op != IR_CLOSURE)
            is_expected = instr->target->params[arg_index]->rep == REP_F64;
        if (arg && (arg->rep == REP_F64) != is_expected) return false;
    }
    return true;
}

static void verify_block(Verifier *v, const IrBlock *block);

static void verify_instr(Verifier *v, const IrBlock *block, const IrInstr *instr) {
    require(v, ir_is_terminator(instr) == !instr->next, "block", block->id, "ends wrongly");
    if (!ir_op_occurs_in(instr->op, v->program->stage))
        require(v, false, "block", block->id,
                arena_printf(&v->arena, "has '%s' at the wrong stage", ir_op_name(instr->op)));
    require(v, has_right_arity(instr), "block", block->id, "has an instruction of wrong arity");
    require(v, has_right_results(v->function, instr), "block", block->id,
            "mistakes the results of a function");
    if (v->fault) return;
    require(v, has_right_floats(v->function, instr), "block", block->id,
            "confuses a float with a value");
    ir_each_arg (arg, instr)
        if (arg) use(v, arg);
    if (instr->op == IR_JUMP)
        require(v, v->label_homes[instr->target->id] == v->function, "label", instr->target->id,
                "is out of scope");
    if (instr->op == IR_FUNCTIONS)
        ir_each_block (function, instr) define(v, function->self);
    if (instr->op == IR_LOOP) v->label_homes[instr->blocks[0]->id] = v->function;
    ir_each_block (inner, instr) verify_block(v, inner);
    if (instr->op == IR_JOIN) v->label_homes[instr->blocks[0]->id] = v->function;
    ir_each_result (result, instr) define(v, result);
}

static void verify_block(Verifier *v, const IrBlock *block) {
    const IrBlock *outer = v->function;
    uint32_t scope_start = v->scope.count;
    if (block->kind == BLOCK_FUNCTION) v->function = block;
    require(v, block->first != NULL, "block", block->id, "is empty");
    ir_each_param (param, block) define(v, param);
    ir_each_instr (instr, block) verify_instr(v, block, instr);
    ir_each_instr (instr, block)
        if (instr->op == IR_JOIN || instr->op == IR_LOOP)
            v->label_homes[instr->blocks[0]->id] = NULL;
    while (v->scope.count > scope_start) leave_scope(v, vec_pop(&v->scope));
    v->function = outer;
}

const char *ir_find_fault(const IrProgram *program) {
    Verifier v = {.program = program};
    v.variable_homes = arena_array(&v.arena, const IrBlock *, program->value_count);
    v.label_homes = arena_array(&v.arena, const IrBlock *, program->block_count);
    v.is_defined = arena_array(&v.arena, bool, program->value_count);
    v.uses = arena_array(&v.arena, uint32_t, program->value_count);
    if (program->stage < STAGE_CLOSED) verify_block(&v, program->main);
    vec_each (function, &program->functions) verify_block(&v, function);
    arena_free(&v.arena);
    return v.fault || program->stage < STAGE_COUNTED ? v.fault : ir_find_imbalance(program);
}

void ir_verify(const IrProgram *program, const char *pass) {
    const char *fault = ir_find_fault(program);
    if (!fault) return;
    ir_print(program, stderr);
    internal_error("after the pass '%s', %s", pass, fault);
}
