// Expansion comes after the optimiser, which can reason about `unshare` or `check` far more easily
// than about the tests and joins that they stand for. A block that holds one is cut in pieces: the
// first keeps the block's identity and its entries, and the last takes over its edges.
#include "vm/native/expand/expand.h"

#include "vm/native/expand/expander.h"
#include "vm/native/lir/graph.h"
#include "vm/native/optimise/optimise.h"

// A closure of another arity is run by a function that regroups the arguments.
static LirInstr *code_of(const Expander *e, LirInstr *closure, int64_t arg_count) {
    LirFunction *f = e->f;
    LirBlock *mismatch = lir_cold_block(f), *done = lir_block(f, 1);
    LirInstr *routine = lir_load(f, field_of(closure, 0));
    LirInstr *arity = lir_load(f, BIASED_MEMBER(routine, 1, Routine, arity));
    lir_branch_on(f, IS_NOT_EQUAL, arity, arg_count, mismatch);
    lir_jump_with(f, done, LIST(routine));
    lir_begin(f, mismatch);
    lir_jump_with(f, done, LIST(lir_word(f, (int64_t)from_address(e->m->mismatch[arg_count]))));
    return lir_begin(f, done);
}

// Returns the value that replaces the instruction, if it has one.
static LirInstr *expand_instr(const Expander *e, LirInstr *instr) {
    switch (instr->op) {
    case LIR_CHECK: expand_check(e, instr); return NULL;
    case LIR_PRIMITIVE: return expand_primitive(e, instr);
    case LIR_CODE_OF: return code_of(e, instr->args[0], instr->number);
    case LIR_FIND: return expand_find(e, instr);
    case LIR_CAPTURE: return expand_capture(e, instr);
    case LIR_RESUME: expand_resume(e, instr->args[0], instr->args[1]); return NULL;
    default: return expand_object(e, instr);
    }
}

static void note_number(const Expander *e, const LirInstr *value) {
    e->is_number[value->id] = true;
    if (value->op != LIR_LOAD || value->region != REGION_FIXED) return;
    uint64_t index = (uint64_t)(value->number - field_of(NULL, 0).displacement) / sizeof(Value);
    if (index < 64) e->number_fields[lir_base(value)->id] |= (uint64_t)1 << index;
}

static bool computes(const LirInstr *instr) {
    return instr->op == LIR_PACK_FLOAT || instr->op == LIR_UNBOX || instr->op == LIR_TAG ||
           lir_is_binary(instr->op);
}

// What is computed, or computed with, is a number; and so is what a number overwrites.
static void find_numbers(const Expander *e) {
    vec_each (block, &e->f->blocks) {
        vec_each (instr, &block->instrs) {
            if (computes(instr)) {
                note_number(e, instr);
                lir_each_arg (arg, instr) note_number(e, arg);
            }
        }
    }
    vec_each (block, &e->f->blocks) {
        vec_each (store, &block->instrs) {
            if (store->op != LIR_STORE || store->region == REGION_VOLATILE) continue;
            const LirInstr *next = block->instrs.items[store_index + 1];
            if (next->op == LIR_RELEASE && e->is_number[store->args[0]->id])
                note_number(e, next->args[0]);
        }
    }
}

void expand(Backend *backend, LirFunction *f) {
    Expander e = {backend, backend->m, f, arena_array(f->arena, bool, f->value_count),
                  arena_array(f->arena, uint64_t, f->value_count)};
    find_numbers(&e);
    LirBlocks blocks = f->blocks;
    f->blocks = (LirBlocks){0};
    vec_each (block, &blocks) {
        LirEdges edges = block->edges;
        block->edges = (LirEdges){0};
        lir_begin(f, block);
        LirInstrs instrs = lir_reopen(f, block);
        vec_each (instr, &instrs) {
            f->at = instr->at;
            if (lir_is_abstract(instr->op))
                instr->replacement = expand_instr(&e, instr);
            else
                lir_append(f, instr);
        }
        if (edges.count) f->block->edges = edges;
    }
    lir_resolve_operands(f);
    lir_analyse(f);
}
