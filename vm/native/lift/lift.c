// lift.c: builds SSA from registers, and lifts branches.
//
// Blocks are filled in order, with a table of the value that each register holds. An edge takes a
// snapshot of the registers that its target needs. A block that is no loop's header has all its
// snapshots by the time that it is reached, and so gets a parameter only where they differ. A
// header gets one for every live register; the optimiser removes those that never change.
#include "vm/native/lift/lift.h"

#include "vm/native/lift/flow.h"
#include "vm/native/lift/lifter.h"
#include "vm/native/lir/graph.h"

static void end_with_branch(const Lifter *l, LirCondition condition, LirInstr *a, LirInstr *b) {
    lir_emit(l->f, LIR_BRANCH, TYPE_NONE, LIST(a, b))->condition = condition;
}

static void compare_operands(const Lifter *l, LirCondition condition) {
    LirInstr *left = word(l, 0);
    end_with_branch(l, condition, left, word(l, 1));
}

static LirInstr *tag_of_subject(const Lifter *l) {
    return lir_load(l->f, lir_in(REGION_FIXED, MEMBER(word(l, 0), Object, tag)));
}

static void end_with_switch(const Lifter *l, LirInstr *key) {
    lir_emit(l->f, LIR_SWITCH, TYPE_NONE, &key, 1);
}

static bool lift_branch(const Lifter *l) {
    LirFunction *f = l->f;
    Opcode op = l->instruction.op;
    switch (op) {
    case OP_JEQ:
    case OP_JEQI: compare_operands(l, IS_EQUAL); break;
    case OP_JNE:
    case OP_JNEI: compare_operands(l, IS_NOT_EQUAL); break;
    case OP_JLT:
    case OP_JLTI: compare_operands(l, IS_LESS); break;
    case OP_JLE: compare_operands(l, IS_NOT_GREATER); break;
    case OP_JGEI: compare_operands(l, IS_NOT_LESS); break;
    case OP_JTAG:
    case OP_JNTAG:
        end_with_branch(l, op == OP_JTAG ? IS_EQUAL : IS_NOT_EQUAL, tag_of_subject(l),
                        lir_word(f, literal(l, 1)));
        break;
    case OP_JIMM:
    case OP_JPTR:
        end_with_branch(l, op == OP_JIMM ? HAS_ANY_OF : HAS_NONE_OF, word(l, 0),
                        lir_word(f, VALUE_TAG_BITS));
        break;
    case OP_JUMP: break; // as when a block runs into the next
    case OP_SWITCH: end_with_switch(l, lir_untag(f, word(l, 0))); break;
    case OP_SWITCH_TAG: end_with_switch(l, tag_of_subject(l)); break;
    case OP_TRAP:
        lir_emit(f, LIR_TRAP, TYPE_NONE, NULL, 0);
        f->block->is_cold = true;
        break;
    default: return false;
    }
    return true;
}

static void take_arguments(const Lifter *l, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        l->values[i] = i < REGISTER_ARGUMENTS
                           ? lir_incoming(l->f, i)
                           : lir_load(l->f, lir_word_at(lir_pointer(l->f, &l->m->arguments[i]), 0));
    }
}

static bool needs_parameter(const LirBlock *block, uint32_t index) {
    if (lir_is_header(block)) return true;
    vec_each (entry, &block->entries)
        if (!lir_same(entry->args[index], block->entries.items[0]->args[index])) return true;
    return false;
}

static void enter_block(const Lifter *l, LirBlock *block, const Words *live) {
    vec_each (number, live) {
        LirInstr *first = block->entries.items[0]->args[number_index];
        if (!needs_parameter(block, number_index)) {
            l->values[number] = first;
            continue;
        }
        if (!lir_is_header(block))
            vec_each (entry, &block->entries)
                entry->args[block->params.count] = entry->args[number_index];
        l->values[number] = lir_add_param(l->f, block, first->type);
    }
}

static void leave_block(const Lifter *l, const LirBlock *block, const Extents *extents) {
    if (!block->instrs.count || lir_class(lir_terminator(block)) != LIR_ENDS)
        lir_emit(l->f, LIR_JUMP, TYPE_NONE, NULL, 0);
    vec_each (edge, &block->edges) {
        const Words *live = &extents->items[edge->to->id].live;
        edge->args = arena_array(l->f->arena, LirInstr *, live->count);
        vec_each (number, live) edge->args[number_index] = l->values[number];
    }
}

// A float that a call or a load gave is a word until it is used. A parameter stays with the type
// that its block gave it, so each edge converts what it passes.
static void convert_arguments(LirFunction *f, LirBlock *block) {
    LirInstr *terminator = vec_pop(&block->instrs);
    f->block = block;
    f->at = terminator->at;
    vec_each (edge, &block->edges)
        vec_each (param, &edge->to->params)
            edge->args[param_index] = lir_as(f, param->type, edge->args[param_index]);
    lir_append(f, terminator);
}

LirFunction *lift(Backend *backend, Arena *arena, const Function *function) {
    LirFunction *f = lir_function(arena, FUNCTION_FRAMED);
    Lifter l = {backend, backend->m, f,
                .values = arena_array(arena, LirInstr *, function->register_count)};
    for (int32_t i = 0; i < function->register_count; i++) l.values[i] = tagged_constant(&l, 0);
    take_arguments(&l, (uint32_t)function->param_count);
    Extents extents = cut_into_blocks(f, l.m->module, function);
    vec_each (block, &f->blocks) {
        const Extent *extent = &extents.items[block->id];
        f->block = block;
        enter_block(&l, block, &extent->live);
        for (uint32_t at = extent->start; at < extent->end; at += l.instruction.length) {
            f->at = (int32_t)at;
            l.instruction = decode(&function->code, at);
            if (!lift_object(&l) && !lift_arithmetic(&l) && !lift_branch(&l) && !lift_call(&l))
                internal_error("cannot lift '%s'", op_info[l.instruction.op].name);
        }
        leave_block(&l, block, &extents);
    }
    vec_each (block, &f->blocks) convert_arguments(f, block);
    lir_analyse(f);
    return f;
}
