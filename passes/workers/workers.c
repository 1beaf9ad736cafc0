// workers.c: pass and return the parts of a box, instead of the box.
//
//     fn f(p):                            fn f(a, b):
//       a = field 0(p)
//       b = field 1(p)             =>
//       r = new Pair(b, a)
//       return(r)                           return(b, a)
//
// This is the worker of worker and wrapper. Closure conversion has written the wrapper already: the
// entry through which a closure calls the function. Every other call is direct, in an open program
// too, and changes with the function. So do the labels that the box passes through on its way.
//
// A box is a float, a constructor that is its type's only one, or the one with fields among
// several without, such as `Some`; that has a tag for a further part. Only the parts that are read
// are passed. Each round opens one level, so a record of floats takes two.
//
// Shapes. A value that is not known to be such a box is opened only if its type is shown (see
// "Shapes" in ir/ir.h): by a read of it, or of the parameter that it goes to, or of the result at
// every call. In place of the fields that `None` lacks goes a 0, so they are read through COERCE.
//
// Sharing. No box is built again, with one exception: a caller may build the result that it needs
// whole, if the callee allocated that on every path and for nothing else. Parts are counted as any
// variable is, and frames that are copied hold nothing new. See also reuse.h.
//
// Tail calls. Functions that are joined by them change together, so the calls stay what they are.
// Two kinds become ordinary calls, of which a chain can have only one each: that from a function
// whose result cannot change to one whose result does, and that of a function which never returns.
// They get no origin, so backtraces leave them out as before.
#include "ir/census.h"
#include "ir/rewrite.h"
#include "passes/pass.h"
#include "passes/workers/choose.h"

enum { DEEPEST_BOX = 4 };

typedef struct {
    IrValue *items[PART_COUNT];
} Parts;

typedef struct {
    Flows flows;
    IrBuilder b;
    IrValue *absent;
    IrBlock *function;
    Parts **parts;  // by split variable
    Node ***params; // by receiver: the nodes of the parameters that it had
    IrSubstitution reads;
} Splitter;

#define each_part(part, node)                                                                      \
    for (uint32_t part = 0; (part) < PART_COUNT; (part)++)                                         \
        if ((node)->parts >> (part)&1)

static bool is_split(const Node *node) { return node && node->is_split; }

static const Parts *parts_of(const Splitter *s, const IrValue *value) {
    return is_split(node_of(&s->flows, value)) ? s->parts[value->id] : NULL;
}

static IrRep rep_of(const Node *node, uint32_t part) {
    return part == TAG_PART ? REP_IMM : node->shape == &float_box ? REP_F64 : REP_ANY;
}

static void append(Splitter *s, IrValues *values, IrValue *value) {
    vec_push(&s->b.program->arena, values, value);
}

// Appends the variables that take the place of one which receives what `node` does.
static void declare_parts(Splitter *s, IrValue *variable, const Node *node, IrValues *variables) {
    if (!is_split(node)) {
        append(s, variables, variable);
        return;
    }
    Parts *parts = s->parts[variable->id] = arena_new(&s->flows.arena, Parts);
    each_part (part, node) {
        parts->items[part] = ir_variable(s->b.program, NULL, rep_of(node, part));
        append(s, variables, parts->items[part]);
    }
}

static void split_receiver(Splitter *s, IrBlock *block) {
    Node **nodes = s->params[block->id] = arena_array(&s->flows.arena, Node *, block->param_count);
    IrValues params = {0};
    ir_each_param (param, block) {
        nodes[param_index] = node_of(&s->flows, param);
        declare_parts(s, param, nodes[param_index], &params);
    }
    if (params.items) block->params = params.items;
    block->param_count = params.count;
}

static bool has_split_results(const Splitter *s, const IrBlock *function) {
    vec_each (result, &s->flows.signatures[function->id].results)
        if (result->is_split) return true;
    return false;
}

static void split_results(const Splitter *s, IrBlock *function) {
    uint32_t count = 0, floats = 0;
    vec_each (result, &s->flows.signatures[function->id].results) {
        if (!result->is_split) {
            floats |= (function->float_results >> result_index & 1U) << count++;
            continue;
        }
        each_part (part, result) floats |= (uint32_t)(rep_of(result, part) == REP_F64) << count++;
    }
    function->later_result_count = (uint8_t)(count - 1);
    function->float_results = (uint8_t)floats;
}

static IrValue *part_of(Splitter *s, IrValue *box, const Node *receiver, uint32_t part) {
    const Parts *parts = parts_of(s, box);
    if (parts) return parts->items[part];
    const IrInstr *maker = maker_of(box);
    if (part == TAG_PART) return maker ? ir_integer(s->b.program, TAG_OF_BOX) : box;
    if (maker) return maker->args[part];
    bool is_float = receiver->shape == &float_box;
    if (!ir_is_variable(box)) return is_float ? ir_float(s->b.program, 0) : s->absent;
    return is_float ? ir_raw_primitive(&s->b, PRIM_UNBOX_FLOAT, &box)
                    : ir_field(&s->b, box, receiver->shape, part);
}

static void pass_parts(Splitter *s, IrInstr *instr, Node *const *receivers) {
    IrValues args = {0};
    ir_each_arg (arg, instr) {
        const Node *receiver = receivers[arg_index];
        if (!is_split(receiver)) {
            append(s, &args, arg);
            continue;
        }
        each_part (part, receiver) append(s, &args, part_of(s, arg, receiver, part));
    }
    if (args.items) instr->args = args.items;
    instr->arg_count = args.count;
}

static void rebuild(Splitter *s, const Node *node) {
    IrValue *box = node->value, *const *fields = s->parts[box->id]->items;
    box->definition = (node->shape == &float_box ? ir_raw_primitive(&s->b, PRIM_BOX_FLOAT, fields)
                                                 : ir_construct(&s->b, node->shape, fields))
                          ->definition;
    box->definition->result = box;
}

// Returns the call's new results, and leaves the builder after it.
static IrValues receive_parts(Splitter *s, IrInstr *call) {
    IrInstr old = *call;
    IrValues results = {0};
    ir_move(&s->b, &call->next);
    vec_each (result, &s->flows.signatures[call->target->id].results) {
        IrValue *variable = ir_result_at(&old, result_index);
        declare_parts(s, variable, result, &results);
        const Node *node = node_of(&s->flows, variable);
        if (is_split(node) && node->needs_box) rebuild(s, node);
    }
    vec_each (result, &results) result->definition = call;
    IrValues later = {results.items + 1, results.count - 1, results.count - 1};
    call->result = results.items[0];
    call->later_results =
        later.count ? arena_copy(&s->b.program->arena, &later, sizeof later) : NULL;
    return results;
}

// Returns whether the block goes on.
static bool split_call(Splitter *s, IrInstr *call) {
    bool is_tail = ir_is_tail_call(call), is_shared = shares_results(&s->flows, s->function, call);
    if (s->params[call->target->id]) pass_parts(s, call, s->params[call->target->id]);
    if (has_split_results(s, call->target)) {
        IrValues results = receive_parts(s, call);
        if (is_shared) ir_emit(&s->b, IR_RETURN, results.items, results.count);
    } else if (is_shared && has_split_results(s, s->function)) {
        ir_move(&s->b, &call->next);
        ir_unreachable(&s->b);
    }
    if (is_tail && !ir_is_tail_call(call)) call->origin = 0;
    return !is_shared;
}

static void split_coercion(Splitter *s, IrInstr *coercion) {
    const Node *node = node_of(&s->flows, coercion->result);
    if (!is_split(node)) return;
    Parts *parts = s->parts[coercion->result->id] = arena_new(&s->flows.arena, Parts);
    each_part (part, node) {
        IrValue *value = part_of(s, coercion->args[0], node, part);
        parts->items[part] =
            rep_of(node, part) == REP_ANY ? ir_raw_primitive(&s->b, PRIM_COERCE, &value) : value;
    }
    ir_remove(coercion);
}

static void split_read(Splitter *s, IrInstr *read) {
    const Parts *parts = parts_of(s, read->args[0]);
    if (!parts) return;
    IrValue *field = parts->items[read->op == IR_FIELD ? read->index : 0];
    if (!shape_in(read)->is_only) field = ir_raw_primitive(&s->b, PRIM_COERCE, &field);
    if (ir_is_variable(field) && !field->name) field->name = read->result->name;
    ir_replace(&s->reads, read->result, ir_sharpen(field, read->result->rep));
    ir_remove(read);
}

static void split_switch(Splitter *s, IrInstr *choice) {
    const Parts *parts = parts_of(s, choice->args[0]);
    if (!parts) return;
    choice->args[0] = parts->items[TAG_PART];
    ir_each_block (arm, choice) {
        if (arm->constructor && !arm->integer) arm->integer = ir_integer(s->b.program, TAG_OF_BOX);
        arm->constructor = NULL;
    }
}

static void split_block(Splitter *s, IrBlock *block) {
    const Nodes *results = &s->flows.signatures[s->function->id].results;
    IrPlace place = &block->first;
    for (IrInstr *instr; (instr = *place); place = &instr->next) {
        s->b = ir_builder_for(s->b.program, place, instr);
        ir_substitute_args(&s->reads, instr);
        if (instr->op == IR_CALL_DIRECT && !split_call(s, instr)) return;
        if (instr->op == IR_JUMP) pass_parts(s, instr, s->params[instr->target->id]);
        if (instr->op == IR_LOOP) pass_parts(s, instr, s->params[instr->blocks[0]->id]);
        if (instr->op == IR_RETURN && results->count) pass_parts(s, instr, results->items);
        if (instr->op == IR_SWITCH) split_switch(s, instr);
        if (ir_is_primitive(instr, PRIM_COERCE)) split_coercion(s, instr);
        if (reads_field(instr)) split_read(s, instr);
        ir_each_block (inner, instr) split_block(s, inner);
    }
}

static void split_program(Splitter *s) {
    IrProgram *program = s->b.program;
    s->reads.arena = &s->flows.arena;
    s->parts = arena_array(&s->flows.arena, Parts *, program->value_count);
    s->params = arena_array(&s->flows.arena, Node **, program->block_count);
    vec_each (block, &s->flows.receivers) split_receiver(s, block);
    vec_each (function, &program->functions) {
        if (has_split_results(s, function)) split_results(s, function);
        s->function = function;
        split_block(s, function);
    }
    ir_census(program);
}

PassResult make_workers(PassContext *context) {
    IrProgram *program = context->program;
    IrValue *absent = ir_integer(program, 0);
    bool has_changed = true;
    for (int depth = 0; has_changed && depth < DEEPEST_BOX; depth++) {
        Splitter s = {.flows = {program, .absent = absent}, .b.program = program, .absent = absent};
        find_flows(&s.flows);
        has_changed = choose_splits(&s.flows);
        if (has_changed) split_program(&s);
        arena_free(&s.flows.arena);
    }
    return (PassResult){0};
}
