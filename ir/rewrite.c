#include "ir/rewrite.h"

IrBuilder ir_overwrite(IrProgram *program, IrInstr *instr) {
    IrBuilder b = ir_builder_for(program, &instr->next, instr);
    *instr = (IrInstr){.op = IR_NOTHING};
    return b;
}

static void redirect_return(IrInstr *instr, void *label) {
    if (instr->op != IR_RETURN) return;
    instr->op = IR_JUMP;
    instr->target = label;
}

void ir_redirect_returns(IrBlock *function, IrBlock *label) {
    ir_walk_locally(function, redirect_return, label);
}

static void apply_results(IrProgram *program, IrBlock *block, IrValue **args, uint32_t count) {
    ir_each_instr (instr, block) {
        ir_each_block (inner, instr)
            if (inner->kind != BLOCK_FUNCTION) apply_results(program, inner, args, count);
        if (instr->op == IR_CALL && ir_is_tail_call(instr) &&
            instr->arg_count + count <= IR_MAX_ARITY + 1) {
            ir_add_args(program, instr, args, count);
            instr->result->rep = REP_ANY;
            return;
        }
        if (instr->op == IR_RETURN) {
            IrValue *function = instr->args[0];
            IrBuilder b = ir_overwrite(program, instr);
            ir_return(&b, ir_call(&b, function, args, count));
            return;
        }
    }
}

void ir_eta_expand(IrProgram *program, IrBlock *function, uint32_t count) {
    IrValue *params[IR_MAX_ARITY];
    for (uint32_t i = 0; i < count; i++) params[i] = ir_variable(program, NULL, REP_ANY);
    ir_add_params(program, function, params, count);
    apply_results(program, function, params, count);
}

void ir_substitute_args(const IrSubstitution *s, IrInstr *instr) {
    ir_each_arg (arg, instr) instr->args[arg_index] = ir_replaced(s, arg);
}

static void substitute_in(IrInstr *instr, void *s) { ir_substitute_args(s, instr); }

void ir_substitute(IrSubstitution *s, IrBlock *block) { ir_walk(block, substitute_in, s); }

IrBlock *ir_wrap_in_loop(IrProgram *program, IrBlock *function, IrValue *const *extra,
                         uint32_t extra_count) {
    IrValue **old_params = function->params;
    IrInstr *body = function->first;
    function->params = arena_array(&program->arena, IrValue *, function->param_count + extra_count);
    for (uint32_t i = 0; i < function->param_count; i++)
        function->params[i] = ir_variable(program, old_params[i]->name, old_params[i]->rep);
    for (uint32_t i = 0; i < extra_count; i++)
        function->params[function->param_count + i] = extra[i];

    IrBuilder b = ir_builder_for(program, &function->first, function->first);
    IrBlock *loop = ir_loop(&b, function->params, function->param_count + extra_count);
    for (uint32_t i = 0; i < function->param_count; i++) loop->params[i] = old_params[i];
    loop->name = function->name;
    loop->first = body;
    return loop;
}

enum { LONGEST_DELAY = 200 }; // instructions looked at, which keeps callers linear

typedef struct {
    const IrBlock *labels[LONGEST_DELAY]; // declared on the way, the one to reach first
    uint32_t label_count, fuel;
    const IrInstr *obstacle;
} Search;

static bool is_declared(const Search *search, const IrBlock *label) {
    ARRAY_EACH (declared, search->labels, search->label_count)
        if (declared == label) return true;
    return false;
}

// Whether every path from `instr` is total and silent, and ends at a declared label.
static bool only_computes(Search *search, const IrInstr *instr) {
    for (; instr; instr = instr->next) {
        search->obstacle = instr;
        if (search->fuel == 0) return false;
        search->fuel--;
        if (instr->op == IR_JUMP) return is_declared(search, instr->target);
        if (instr->op != IR_JOIN && instr->op != IR_SWITCH) {
            if (!ir_is_movable(instr)) return false;
            continue;
        }
        ir_each_block (block, instr)
            if (!only_computes(search, block->first)) return false;
        if (instr->op == IR_JOIN) search->labels[search->label_count++] = instr->blocks[0];
    }
    return true;
}

enum { LONGEST_SAFE_ARRAY = 1 << 27 }; // a longer one may well be what runs out of memory

// Too costly to count as pure, which would let it be repeated, but as total and silent.
static bool makes_array_safely(const IrInstr *instr) {
    return ir_is_primitive(instr, PRIM_ARRAY_MAKE) && instr->args[0]->kind == IR_INTEGER &&
           instr->args[0]->integer >= 0 && instr->args[0]->integer <= LONGEST_SAFE_ARRAY;
}

IrInstr *ir_next_application(const IrInstr *instr, const IrInstr **obstacle) {
    const IrValue *result = instr->result;
    *obstacle = NULL;
    if (result->uses != 1 || result->calls != 1) return NULL;
    Search search;
    search.fuel = LONGEST_DELAY - 1;
    for (IrInstr *next = instr->next; search.fuel > 0;) {
        search.fuel--;
        if (next->op == IR_CALL && next->args[0] == result) return next;
        if (ir_is_movable(next) || makes_array_safely(next)) {
            next = next->next;
            continue;
        }
        search.obstacle = next;
        if (next->op == IR_JOIN) {
            search.labels[0] = next->blocks[0];
            search.label_count = 1;
        }
        if (next->op != IR_JOIN || !only_computes(&search, next->next)) {
            *obstacle = search.obstacle;
            return NULL;
        }
        next = next->blocks[0]->first;
    }
    return NULL;
}
