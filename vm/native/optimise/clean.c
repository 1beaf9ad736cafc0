// clean.c: removes what other passes leave behind: parameters that never vary, jumps that join
// nothing, and values that nothing needs.
#include "vm/native/lir/graph.h"
#include "vm/native/optimise/optimise.h"

void lir_resolve_operands(LirFunction *f) {
    vec_each (block, &f->blocks) {
        vec_each (instr, &block->instrs) lir_resolve_args(instr);
        vec_each (edge, &block->edges)
            for (uint32_t i = 0; i < edge->to->params.count; i++)
                edge->args[i] = lir_resolve(edge->args[i]);
    }
}

// Drops the parameters that have been replaced, and with `is_needed` those that are not.
static void compact_parameters(LirBlock *block, const bool *is_needed) {
    uint32_t kept = 0;
    vec_each (param, &block->params) {
        if (param->replacement || (is_needed && !is_needed[param->id])) continue;
        if (kept != param_index)
            vec_each (entry, &block->entries) entry->args[kept] = entry->args[param_index];
        param->number = kept;
        block->params.items[kept++] = param;
    }
    block->params.count = kept;
}

// The one value besides itself that a parameter receives, or NULL.
static LirInstr *only_source(const LirInstr *param) {
    LirInstr *source = NULL;
    vec_each (entry, &param->block->entries) {
        LirInstr *arg = lir_resolve(entry->args[param->number]);
        if (arg == param) continue;
        if (source && !lir_same(source, arg)) return NULL;
        source = arg;
    }
    return source;
}

static bool receives_float_as_word(const LirInstr *param) {
    if (param->type == TYPE_FLOAT) return false;
    vec_each (entry, &param->block->entries)
        if (lir_resolve(entry->args[param->number])->op == LIR_REINTERPRET) return true;
    return false;
}

static LirInstr *insert_conversion(LirFunction *f, LirBlock *block, uint32_t index, LirType type,
                                   LirInstr *value) {
    if (value->op == LIR_REINTERPRET) return lir_resolve(value->args[0]);
    f->block = block;
    f->at = block->instrs.items[index]->at;
    LirInstr *converted = lir_as(f, type, value), **items = block->instrs.items;
    if (lir_is_constant(converted)) return converted;
    for (uint32_t i = block->instrs.count - 1; i > index; i--) items[i] = items[i - 1];
    return items[index] = converted;
}

// Keeps in a float register what would otherwise cross to a word and back on every turn.
static void make_float(LirFunction *f, LirInstr *param) {
    LirBlock *block = param->block;
    LirInstr *real = lir_add_param(f, block, TYPE_FLOAT);
    block->params.count--;
    real->number = param->number;
    block->params.items[real->number] = real;
    param->replacement = insert_conversion(f, block, 0, TYPE_WORD, real);
    vec_each (entry, &block->entries) {
        LirInstr **arg = &entry->args[real->number];
        *arg = insert_conversion(f, entry->from, entry->from->instrs.count - 1, TYPE_FLOAT,
                                 lir_resolve(*arg));
    }
}

// Returns whether it replaced any.
static bool simplify_parameters_of(LirFunction *f, LirBlock *block) {
    bool has_replaced = false;
    vec_each (param, &block->params) {
        param->replacement = only_source(param);
        if (!param->replacement && receives_float_as_word(param)) make_float(f, param);
        has_replaced |= param->replacement != NULL;
    }
    compact_parameters(block, NULL);
    return has_replaced;
}

// Sweeps go each way in turn, since a join waits for those before it, and a loop for those inside.
void lir_simplify_parameters(LirFunction *f) {
    uint32_t sweeps = 0, count = f->blocks.count;
    for (bool goes_on = true; goes_on; sweeps++) {
        goes_on = false;
        for (uint32_t i = 0; i < count; i++)
            goes_on |= simplify_parameters_of(f, f->blocks.items[sweeps % 2 ? i : count - 1 - i]);
    }
    if (sweeps > 1) lir_resolve_operands(f);
}

static bool absorbs_successor(const LirBlock *block) {
    if (block->edges.count != 1 || lir_terminator(block)->op != LIR_JUMP) return false;
    const LirBlock *next = block->edges.items[0]->to;
    return next->entries.count == 1 && next->params.count == 0 && next->is_cold == block->is_cold;
}

void lir_merge_blocks(LirFunction *f) {
    bool has_changed = false;
    vec_each (block, &f->blocks) {
        f->block = block;
        while (absorbs_successor(block)) {
            LirBlock *next = block->edges.items[0]->to;
            block->instrs.count--;
            vec_each (instr, &next->instrs) lir_append(f, instr);
            block->edges = next->edges;
            next->edges = (LirEdges){0};
            has_changed = true;
        }
    }
    if (has_changed) lir_analyse(f);
}

typedef struct {
    Arena *arena;
    bool *is_needed; // by value
    LirInstrs pending;
} Marker;

static void mark(Marker *marker, LirInstr *value) {
    if (marker->is_needed[value->id]) return;
    marker->is_needed[value->id] = true;
    if (value->arg_count || value->op == LIR_PARAMETER)
        vec_push(marker->arena, &marker->pending, value);
}

static void mark_all_from(Marker *marker, LirInstr *root) {
    mark(marker, root);
    while (marker->pending.count) {
        const LirInstr *value = vec_pop(&marker->pending);
        lir_each_arg (arg, value) mark(marker, arg);
        if (value->op == LIR_PARAMETER)
            vec_each (entry, &value->block->entries) mark(marker, entry->args[value->number]);
    }
}

// Marking from the instructions that act also removes a cycle of values that only feed each other.
void lir_remove_dead_code(LirFunction *f) {
    Marker marker = {f->arena, .is_needed = arena_array(f->arena, bool, f->value_count)};
    vec_each (block, &f->blocks)
        vec_each (instr, &block->instrs)
            if (lir_class(instr) >= LIR_ACTS) mark_all_from(&marker, instr);
    vec_each (block, &f->blocks) {
        uint32_t kept = 0;
        vec_each (instr, &block->instrs)
            if (marker.is_needed[instr->id]) block->instrs.items[kept++] = instr;
        block->instrs.count = kept;
        compact_parameters(block, marker.is_needed);
    }
}
