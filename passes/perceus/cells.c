#include "passes/perceus/cells.h"

enum { LARGEST_REUSED = 16, MOST_BUILDS = 15 };

static uint32_t builds_of(uint64_t builds, uint32_t size) {
    return size <= LARGEST_REUSED ? (builds >> 4 * (size - 1)) & MOST_BUILDS : 0;
}

static uint64_t combine(uint64_t a, uint64_t b, bool in_sequence) {
    if (a == 0 || b == 0) return a | b;
    uint64_t both = 0;
    for (uint32_t size = 1; size <= LARGEST_REUSED; size++) {
        uint64_t x = builds_of(a, size), y = builds_of(b, size);
        both |= (in_sequence ? MIN(x + y, MOST_BUILDS) : MAX(x, y)) << 4 * (size - 1);
    }
    return both;
}

typedef struct {
    Arena *arena;
    uint64_t *label_bits;
    IrInstrs pending;
} Survey;

static void step_back(const Survey *s, IrInstr *instr) {
    IrFlow *flow = instr->flow;
    flow->builds = instr->next ? instr->next->flow->builds : 0;
    flow->exits = instr->next ? instr->next->flow->exits : 0;
    ir_each_block (inner, instr) {
        const IrFlow *inside = inner->first->flow;
        // A cell does not go round a loop, so what a loop builds is not counted outside it.
        if (instr->op != IR_LOOP)
            flow->builds = combine(flow->builds, inside->builds, instr->op == IR_JOIN);
        if (instr->op != IR_JOIN) flow->exits |= inside->exits;
    }
    if (instr->op == IR_JUMP && !instr->target->is_recursive)
        flow->exits = s->label_bits[instr->target->id] | instr->target->first->flow->exits;
    // Where a jump back leads is not known yet.
    if (instr->op == IR_JUMP && instr->target->is_recursive) flow->exits = UINT64_MAX;
    if (instr->op == IR_CONSTRUCT && instr->arg_count <= LARGEST_REUSED)
        flow->builds = combine(flow->builds, (uint64_t)1 << 4 * (instr->arg_count - 1), true);
}

static void count_block(Survey *s, IrBlock *block, uint32_t depth) {
    uint32_t start = s->pending.count;
    ir_each_instr (instr, block) {
        // Labels that are in scope together differ in depth.
        if (instr->op == IR_JOIN || instr->op == IR_LOOP)
            s->label_bits[instr->blocks[0]->id] = (uint64_t)1 << depth % 64;
        ir_each_block (inner, instr) count_block(s, inner, depth + (instr->op == IR_LOOP));
        depth += instr->op == IR_JOIN;
        vec_push(s->arena, &s->pending, instr);
    }
    while (s->pending.count > start) step_back(s, vec_pop(&s->pending));
}

void count_builds(Arena *arena, IrBlock *function, uint64_t *label_bits) {
    count_block(&(Survey){.arena = arena, .label_bits = label_bits}, function, 0);
}

static bool is_available(const Cell *cell, const IrInstr *at) {
    return (cell->reserved_for & at->flow->exits) == 0;
}

// How many more cells of this size could be used from `next` on; negative if there are too many.
static int shortfall(const Cells *cells, uint32_t size, const IrInstr *next) {
    int missing = (int)builds_of(next->flow->builds, size);
    ARRAY_EACH (cell, cells->items, cells->count)
        missing -= cell.shape->arity == size && is_available(&cell, next);
    return missing;
}

bool cells_want(const Cells *cells, const IrConstructor *shape, const IrInstr *next) {
    return cells->count < COUNT_OF(cells->items) && shortfall(cells, shape->arity, next) > 0;
}

static uint32_t unchanged_fields(const Cell *cell, const IrInstr *construct) {
    uint32_t mask = 0;
    ir_each_arg (arg, construct) {
        const IrInstr *load = ir_made_by(arg, IR_FIELD);
        if (load && load->args[0] == cell->source && load->index == arg_index)
            mask |= 1U << arg_index;
    }
    return mask;
}

static void remove_cell(Cells *cells, uint32_t index) {
    cells->items[index] = cells->items[--cells->count];
}

void cells_reuse(Cells *cells, IrProgram *program, IrInstr *construct) {
    int best = -1, best_score = -1;
    ARRAY_EACH (cell, cells->items, cells->count) {
        if (!is_available(&cell, construct) || cell.shape->arity != construct->arg_count) continue;
        int score = __builtin_popcount(unchanged_fields(&cell, construct));
        if (score <= best_score) continue;
        best = (int)cell_index;
        best_score = score;
    }
    if (best < 0) return;
    IrValue **fields = construct->args;
    construct->op = IR_REBUILD;
    construct->kept_fields = unchanged_fields(&cells->items[best], construct);
    construct->arg_count = 0;
    ir_add_args(program, construct, &cells->items[best].variable, 1);
    ir_add_args(program, construct, fields, construct->constructor->arity);
    remove_cell(cells, (uint32_t)best);
}

Cells cells_reserve(Cells *cells, const IrBlock *label, const uint64_t *label_bits) {
    Cells inside = {0};
    for (Cell *cell = cells->items; cell < cells->items + cells->count; cell++) {
        bool passes_through = !is_available(cell, label->first);
        if (!passes_through &&
            (label->is_recursive || !cells_want(&inside, cell->shape, label->first)))
            continue;
        inside.items[inside.count++] = *cell;
        if (!passes_through) cell->reserved_for |= label_bits[label->id];
    }
    return inside;
}

static void free_cell(Cells *cells, IrBuilder *b, uint32_t index) {
    ir_emit(b, IR_FREE, &cells->items[index].variable, 1)->constructor = cells->items[index].shape;
    remove_cell(cells, index);
}

void cells_free_unwanted(Cells *cells, IrBuilder *b, const IrInstr *next) {
    for (uint32_t i = cells->count; i-- > 0;) {
        const Cell *cell = &cells->items[i];
        if (is_available(cell, next) && shortfall(cells, cell->shape->arity, next) < 0)
            free_cell(cells, b, i);
    }
}

void cells_free_except(Cells *cells, IrBuilder *b, const IrValues *kept) {
    for (uint32_t i = cells->count; i-- > 0;) {
        bool is_kept = false;
        vec_each (variable, kept) is_kept |= variable == cells->items[i].variable;
        if (!is_kept) free_cell(cells, b, i);
    }
}
