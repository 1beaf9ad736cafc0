#include "passes/workers/flows.h"

#include "ir/ownership.h"

const IrConstructor float_box = {.tag = IR_MAX_TAG + 1, .arity = 1, .is_only = true};
static const IrConstructor several_shapes = {.arity = 0};

typedef struct {
    bool is_exposed;       // something other than a direct call runs it
    bool has_fixed_result; // it is exposed, or ends in a tail call of something that may be
    bool may_return;
    IrBlocks tail_callers, tail_callees;
} Function;

typedef struct {
    Flows *flows;
    Function *functions; // by id
    IrBlock *function;
} Survey;

// ---- Which results can change

static void expose(const Survey *s, const IrBlock *function) {
    if (function) s->functions[function->id].is_exposed = true;
}

static void survey_calls(IrInstr *instr, void *context) {
    const Survey *s = context;
    Function *own = &s->functions[s->function->id];
    if (instr->op == IR_RESUME) expose(s, s->function);
    if (instr->op != IR_CALL_DIRECT && instr->op != IR_JUMP && ir_has_target(instr))
        expose(s, instr->target);
    if (instr->op == IR_RESUME || (instr->op != IR_CALL_DIRECT && ir_is_tail_call(instr)))
        own->has_fixed_result = own->may_return = true;
    if (instr->op == IR_RETURN) {
        const IrInstr *call = ir_made_by(instr->args[0], IR_CALL_DIRECT);
        own->may_return |= !call || call->next != instr || !ir_is_tail_call(call);
    }
    if (instr->op == IR_CALL_DIRECT && ir_is_tail_call(instr)) {
        Arena *arena = &s->flows->arena;
        vec_push(arena, &own->tail_callees, instr->target);
        vec_push(arena, &s->functions[instr->target->id].tail_callers, s->function);
    }
}

static void note_direct_call(IrInstr *instr, void *context) {
    const Survey *s = context;
    if (instr->op == IR_CALL_DIRECT) s->functions[instr->target->id].is_exposed = false;
}

static void spread_to_tail_callers(const Survey *s) {
    IrBlocks pending = {0};
    vec_each (function, &s->flows->program->functions) {
        Function *own = &s->functions[function->id];
        own->has_fixed_result |= own->is_exposed;
        vec_push(&s->flows->arena, &pending, function);
    }
    while (pending.count) {
        const Function *callee = &s->functions[vec_pop(&pending)->id];
        vec_each (function, &callee->tail_callers) {
            Function *caller = &s->functions[function->id];
            if (caller->may_return >= callee->may_return &&
                caller->has_fixed_result >= callee->has_fixed_result)
                continue;
            caller->may_return |= callee->may_return;
            caller->has_fixed_result |= callee->has_fixed_result;
            vec_push(&s->flows->arena, &pending, function);
        }
    }
}

static Node *new_node(Flows *flows, NodeKind kind, IrValue *value) {
    Node *node = arena_new(&flows->arena, Node);
    node->kind = kind;
    node->value = value;
    vec_push(&flows->arena, &flows->nodes, node);
    return node;
}

static bool lacks_results(const Survey *s, const IrBlock *function) {
    const Function *own = &s->functions[function->id];
    return own->may_return && !own->has_fixed_result &&
           s->flows->signatures[function->id].results.count == 0;
}

static void declare_results(const Survey *s, IrBlock *first) {
    Arena *arena = &s->flows->arena;
    Nodes results = {0};
    for (uint32_t i = 0; i <= first->later_result_count; i++)
        vec_push(arena, &results, new_node(s->flows, NODE_RESULT, NULL));
    IrBlocks pending = {0};
    vec_push(arena, &pending, first);
    while (pending.count) {
        const IrBlock *function = vec_pop(&pending);
        if (!lacks_results(s, function)) continue;
        s->flows->signatures[function->id].results = results;
        const Function *own = &s->functions[function->id];
        vec_each (caller, &own->tail_callers) vec_push(arena, &pending, caller);
        vec_each (callee, &own->tail_callees) vec_push(arena, &pending, callee);
    }
}

// Closure conversion gives a function an entry of its own if it is both called directly and used as
// a value. So the code of closures and clauses is what no direct call reaches, and `resume`.
static void find_signatures(Survey *s) {
    IrProgram *program = s->flows->program;
    vec_each (function, &program->functions) expose(s, function);
    ir_walk_program(program, note_direct_call, s);
    vec_each (function, &program->functions) {
        s->function = function;
        ir_walk(function, survey_calls, s);
    }
    spread_to_tail_callers(s);
    vec_each (function, &program->functions) {
        s->flows->signatures[function->id].may_return = s->functions[function->id].may_return;
        if (lacks_results(s, function)) declare_results(s, function);
    }
}

// ---- Nodes and edges

static Node *node_for(const Survey *s, IrValue *value) {
    if (!ir_is_variable(value)) return new_node(s->flows, NODE_CONSTANT, value);
    Node **node = &s->flows->of_variable[value->id];
    if (!*node) *node = new_node(s->flows, NODE_OPAQUE, value);
    return *node;
}

static Node *define(const Survey *s, IrValue *variable, NodeKind kind) {
    Node *node = node_for(s, variable);
    node->kind = kind;
    node->function = s->function;
    return node;
}

static void link_nodes(const Survey *s, Node *from, Node *to) {
    vec_push(&s->flows->arena, &from->targets, to);
    vec_push(&s->flows->arena, &to->sources, from);
}

static void use_whole(const Survey *s, const IrValue *value) {
    Node *node = node_of(s->flows, value);
    if (node) node->needs_box = true;
}

static void pass_args(const Survey *s, const IrInstr *instr, const IrBlock *receiver) {
    ir_each_param (param, receiver) {
        IrValue *arg = instr->args[param_index];
        if (ir_is_counted(param))
            link_nodes(s, node_for(s, arg), node_for(s, param));
        else
            use_whole(s, arg);
    }
}

static void open_as(Node *node, const IrConstructor *shape) {
    bool agrees = !node->opened_as || is_same_shape(node->opened_as, shape);
    node->opened_as = agrees ? shape : &several_shapes;
}

static void survey_read(const Survey *s, const IrInstr *read) {
    if (!ir_is_variable(read->args[0])) return;
    Node *node = node_for(s, read->args[0]);
    open_as(node, shape_in(read));
    if (shape_in(read)->arity <= WIDEST_BOX)
        node->reads |= 1U << (read->op == IR_FIELD ? read->index : 0);
}

static void survey_switch(const Survey *s, const IrInstr *choice) {
    if (!ir_is_counted(choice->args[0]) && !node_of(s->flows, choice->args[0])) return;
    Node *node = node_for(s, choice->args[0]);
    node->reads |= 1U << TAG_PART;
    ir_each_block (arm, choice)
        if (arm->constructor && !arm->integer) open_as(node, arm->constructor);
}

static void survey_call(const Survey *s, const IrInstr *call) {
    const Nodes *results = &s->flows->signatures[call->target->id].results;
    vec_each (result, results) {
        IrValue *variable = ir_result_at(call, result_index);
        Node *node = define(s, variable, NODE_RETURNED);
        node->is_recursion = call->target == s->function;
        link_nodes(s, result, node);
    }
}

static void survey_return(const Survey *s, const IrInstr *exit) {
    const Nodes *results = &s->flows->signatures[s->function->id].results;
    ir_each_arg (arg, exit) {
        if (results->count)
            link_nodes(s, node_for(s, arg), results->items[arg_index]);
        else
            use_whole(s, arg);
    }
}

static void survey_instr(const Survey *s, const IrInstr *instr) {
    if (instr->op == IR_JUMP || instr->op == IR_CALL_DIRECT) {
        pass_args(s, instr, instr->target);
    } else if (instr->op == IR_LOOP) {
        pass_args(s, instr, instr->blocks[0]);
    } else if (instr->op == IR_RETURN) {
        survey_return(s, instr);
    } else if (instr->op == IR_SWITCH) {
        survey_switch(s, instr);
    } else if (reads_field(instr)) {
        survey_read(s, instr);
    } else if (ir_is_primitive(instr, PRIM_COERCE)) {
        link_nodes(s, node_for(s, instr->args[0]), define(s, instr->result, NODE_COERCED));
    } else {
        ir_each_arg (arg, instr) use_whole(s, arg);
        if (instr->result && maker_of(instr->result)) define(s, instr->result, NODE_MADE);
    }
}

static void survey_block(const Survey *s, IrBlock *block) {
    bool is_label = block->kind == BLOCK_LABEL;
    if (is_label || (block->kind == BLOCK_FUNCTION && !s->functions[block->id].is_exposed)) {
        vec_push(&s->flows->arena, &s->flows->receivers, block);
        ir_each_param (param, block)
            if (ir_is_counted(param)) define(s, param, is_label ? NODE_LABELLED : NODE_PARAMETER);
    }
    ir_each_instr (instr, block) {
        survey_instr(s, instr);
        if (shares_results(s->flows, s->function, instr)) return;
        if (instr->op == IR_CALL_DIRECT) survey_call(s, instr);
        ir_each_block (inner, instr) survey_block(s, inner);
    }
}

void find_flows(Flows *flows) {
    IrProgram *program = flows->program;
    flows->variable_count = program->value_count;
    flows->of_variable = arena_array(&flows->arena, Node *, program->value_count);
    flows->signatures = arena_array(&flows->arena, Signature, program->block_count);
    Survey s = {flows, arena_array(&flows->arena, Function, program->block_count), NULL};
    find_signatures(&s);
    vec_each (function, &program->functions) {
        s.function = function;
        survey_block(&s, function);
    }
}
