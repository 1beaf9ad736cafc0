// representations.c: find values that are always immediates, or always objects.
//
// Types give most of them, but not in polymorphic code that has been specialised. An operand of
// integer arithmetic is an integer wherever it goes, because a variable has one type. After that,
// a parameter or result is whatever all the values that reach it are.
#include "passes/pass.h"

enum { MAY_BE_IMMEDIATE = 1, MAY_BE_OBJECT = 2, MAY_BE_ANY = 3 };

// A variable whose representation is open, or one result of a function.
typedef struct Node {
    IrValue *variable;
    unsigned possible;
    bool is_fed; // everything that reaches it is accounted for
    VEC(struct Node *) successors;
} Node;

typedef struct {
    Arena arena;
    Node *variables; // by id
    Node **results;  // by function
    const IrBlock *function;
    VEC(Node *) changed;
} Inference;

static void sharpen_operands(IrInstr *instr, void *context) {
    (void)context;
    if (instr->op != IR_PRIMITIVE) return;
    ir_each_arg (arg, instr)
        if (primitive_info[instr->primitive].parameters[arg_index] == 'i') ir_sharpen(arg, REP_IMM);
}

static const IrBlock *receiver_of(const IrInstr *instr) {
    if (instr->op == IR_LOOP) return instr->blocks[0];
    return instr->op == IR_JUMP || instr->op == IR_CALL_DIRECT ? instr->target : NULL;
}

static void mark_fed(IrInstr *instr, void *context) {
    Inference *inference = context;
    const IrBlock *receiver = receiver_of(instr);
    if (!receiver) return;
    // Resumptions are also called as closures, so `resume` has callers that are not seen.
    if (receiver->first->op != IR_RESUME) {
        ir_each_param (param, receiver) {
            if (param->rep == REP_IMM) ir_sharpen(instr->args[param_index], REP_IMM);
            inference->variables[param->id] = (Node){param, .is_fed = true};
        }
    }
    ir_each_result (result, instr)
        inference->variables[result->id] = (Node){result, .is_fed = true};
}

static void widen(Inference *inference, Node *node, unsigned possible) {
    if ((node->possible | possible) == node->possible) return;
    node->possible |= possible;
    vec_push(&inference->arena, &inference->changed, node);
}

static void flow(Inference *inference, const IrValue *value, Node *to) {
    if (value->rep != REP_ANY)
        widen(inference, to, value->rep == REP_PTR ? MAY_BE_OBJECT : MAY_BE_IMMEDIATE);
    else if (ir_is_variable(value) && inference->variables[value->id].is_fed)
        vec_push(&inference->arena, &inference->variables[value->id].successors, to);
    else
        widen(inference, to, MAY_BE_ANY);
}

static void connect(IrInstr *instr, void *context) {
    Inference *inference = context;
    Node *results = inference->results[inference->function->id];
    const IrBlock *receiver = receiver_of(instr);
    if (receiver)
        ir_each_param (param, receiver)
            flow(inference, instr->args[param_index], &inference->variables[param->id]);
    if (instr->op == IR_CALL_DIRECT)
        ir_each_result (result, instr)
            vec_push(&inference->arena, &inference->results[receiver->id][result_index].successors,
                     &inference->variables[result->id]);
    if (instr->op == IR_RETURN)
        ir_each_arg (arg, instr) flow(inference, arg, &results[arg_index]);
    if (instr->op == IR_RESUME) widen(inference, results, MAY_BE_ANY);
}

PassResult infer_representations(PassContext *context) {
    IrProgram *program = context->program;
    Inference inference = {0};
    inference.variables = arena_array(&inference.arena, Node, program->value_count);
    inference.results = arena_array(&inference.arena, Node *, program->block_count);
    vec_each (function, &program->functions)
        inference.results[function->id] =
            arena_array(&inference.arena, Node, 1 + function->later_result_count);
    ir_walk_program(program, sharpen_operands, NULL);
    ir_walk_program(program, mark_fed, &inference);
    vec_each (function, &program->functions) {
        inference.function = function;
        ir_walk(function, connect, &inference);
    }
    vec_each (node, &inference.changed)
        vec_each (successor, &node->successors) widen(&inference, successor, node->possible);
    vec_each (node, &inference.changed)
        if (node->variable && node->possible != MAY_BE_ANY)
            ir_sharpen(node->variable, node->possible == MAY_BE_OBJECT ? REP_PTR : REP_IMM);
    arena_free(&inference.arena);
    return (PassResult){0};
}
