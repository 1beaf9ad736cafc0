// invariants.c: read and unbox before a loop what the loop does not change.
//
//     loop(xs):                           t = field 0(p)
//       t = field 0(p)             =>     x = unbox_float(t)
//       x = unbox_float(t)                loop(xs):
//
// The loop may never have come to the read. But a field of a type's only constructor, or a float's
// bits, can be read wherever the operand is in scope (see "Shapes" in ir/ir.h), which an engine
// cannot know. A global can too, and changes only in `main` or during a call.
//
// What moves stays live throughout. So it is only a few values, from the paths that go round an
// innermost loop that makes no call. First, any loop loses the parameters that it only passes on,
// as those that `trmc` makes do. Needs: a census.
#include "ir/rewrite.h"
#include "passes/pass.h"

enum { MOST_HOISTED = 16 };

typedef struct {
    IrProgram *program;
    Arena arena;
    const IrBlock **loop_of; // by variable: the innermost loop that defines it, once surveyed
    IrSubstitution entered;  // the parameters that are dropped, and what they start as
    bool *goes_round;        // by block
    const IrBlock *loop;
    bool is_simple;
    IrBuilder before;
    uint32_t hoisted;
} Hoister;

static bool is_dropped(const Hoister *h, IrValue *param) {
    return ir_replaced(&h->entered, param) != param;
}

// `values` are a loop's parameters, or the arguments for them. Returns how many are left.
static uint32_t leave_out_dropped(const Hoister *h, const IrBlock *loop, IrValue **values) {
    uint32_t count = 0;
    ir_each_param (param, loop)
        if (!is_dropped(h, param)) values[count++] = values[param_index];
    return count;
}

static void drop_params(Hoister *h, IrBlock *block) {
    ir_each_instr (instr, block) {
        ir_substitute_args(&h->entered, instr);
        IrBlock *label = instr->op == IR_LOOP   ? instr->blocks[0]
                         : instr->op == IR_JUMP ? instr->target
                                                : NULL;
        for (uint32_t i = 0; instr->op == IR_LOOP && i < instr->arg_count; i++) {
            IrValue *param = label->params[i];
            if (param->is_invariant && ir_is_variable(instr->args[i]))
                ir_replace(&h->entered, param, ir_sharpen(instr->args[i], param->rep));
        }
        if (label) instr->arg_count = leave_out_dropped(h, label, instr->args);
        ir_each_block (inner, instr) drop_params(h, inner);
        if (instr->op == IR_LOOP) label->param_count = leave_out_dropped(h, label, label->params);
    }
}

static bool survey(Hoister *h, const IrBlock *block) {
    bool goes_round = false, acts = false;
    ir_each_param (param, block) h->loop_of[param->id] = h->loop;
    ir_each_instr (instr, block) {
        ir_each_result (result, instr) h->loop_of[result->id] = h->loop;
        acts |= ir_is_call(instr) || instr->op == IR_SET_GLOBAL;
        ir_each_block (inner, instr) goes_round |= survey(h, inner) && instr->op != IR_JOIN;
        if (instr->op == IR_JUMP)
            goes_round = instr->target == h->loop || h->goes_round[instr->target->id];
    }
    h->is_simple &= !(goes_round && acts);
    return h->goes_round[block->id] = goes_round;
}

static bool is_invariant(const Hoister *h, const IrInstr *instr) {
    if (instr->op == IR_GET_GLOBAL) return true;
    bool is_total = instr->op == IR_FIELD ? instr->constructor->is_only
                                          : ir_is_primitive(instr, PRIM_UNBOX_FLOAT);
    // Code that never runs may read a field of an immediate.
    return is_total && ir_is_variable(instr->args[0]) && instr->args[0]->rep != REP_IMM &&
           h->loop_of[instr->args[0]->id] != h->loop;
}

static void hoist_from(Hoister *h, IrBlock *block) {
    if (!h->goes_round[block->id]) return;
    for (IrPlace place = &block->first; *place && h->hoisted < MOST_HOISTED;) {
        IrInstr *instr = *place;
        if (is_invariant(h, instr)) {
            *place = instr->next;
            h->loop_of[ir_insert(&h->before, instr)->result->id] = NULL;
            h->hoisted++;
            continue;
        }
        ir_each_block (inner, instr) hoist_from(h, inner);
        place = &instr->next;
    }
}

static void hoist_out_of(Hoister *h, IrPlace place) {
    IrBlock *loop = (*place)->blocks[0];
    h->loop = loop;
    h->is_simple = true;
    h->before = ir_builder_for(h->program, place, *place);
    h->hoisted = 0;
    survey(h, loop);
    if (h->is_simple) hoist_from(h, loop);
}

// Returns whether the block holds a loop.
static bool visit(Hoister *h, IrBlock *block) {
    bool has_loop = false;
    IrPlace place = &block->first;
    for (IrInstr *instr; (instr = *place); place = &instr->next) {
        bool holds_loop = false;
        ir_each_block (inner, instr) holds_loop |= visit(h, inner);
        if (instr->op == IR_LOOP && !holds_loop) hoist_out_of(h, place);
        has_loop |= holds_loop || instr->op == IR_LOOP;
    }
    return has_loop;
}

PassResult hoist_invariants(PassContext *context) {
    Hoister h = {.program = context->program};
    h.entered.arena = &h.arena;
    h.loop_of = arena_array(&h.arena, const IrBlock *, h.program->value_count);
    h.goes_round = arena_array(&h.arena, bool, h.program->block_count);
    vec_each (function, &h.program->functions) {
        drop_params(&h, function);
        visit(&h, function);
    }
    arena_free(&h.arena);
    return (PassResult){.spoils_census = h.entered.by_id.capacity > 0};
}
