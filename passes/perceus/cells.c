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

// A cell does not go round a loop, so what a loop builds is not counted outside it.
static uint64_t count_block(Arena *arena, IrInstrs *pending, IrBlock *block) {
    uint32_t start = pending->count;
    uint64_t builds = 0;
    ir_each_instr (instr, block) vec_push(arena, pending, instr);
    while (pending->count > start) {
        IrInstr *instr = vec_pop(pending);
        ir_each_block (inner, instr) {
            uint64_t inside = count_block(arena, pending, inner);
            if (instr->op != IR_LOOP) builds = combine(builds, inside, instr->op == IR_JOIN);
        }
        if (instr->op == IR_CONSTRUCT && instr->arg_count <= LARGEST_REUSED)
            builds = combine(builds, (uint64_t)1 << 4 * (instr->arg_count - 1), true);
        instr->flow->builds = builds;
    }
    return builds;
}

void count_builds(Arena *arena, IrBlock *function) { count_block(arena, &(IrInstrs){0}, function); }

static uint32_t count_cells(const Cells *cells, uint32_t size, const IrBlock *reserved_for) {
    uint32_t count = 0;
    ARRAY_EACH (cell, cells->items, cells->count)
        count += cell.shape->arity == size && cell.reserved_for == reserved_for;
    return count;
}

bool cells_want(const Cells *cells, const IrConstructor *shape, const IrInstr *next) {
    return cells->count < COUNT_OF(cells->items) &&
           count_cells(cells, shape->arity, NULL) < builds_of(next->flow->builds, shape->arity);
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
        if (cell.reserved_for || cell.shape->arity != construct->arg_count) continue;
        int score = __builtin_popcount(unchanged_fields(&cell, construct));
        if (score <= best_score) continue;
        best = (int)cell_index;
        best_score = score;
    }
    if (best < 0) return;
    IrValue **fields = construct->args;
    construct->op = IR_REBUILD;
    construct->index = unchanged_fields(&cells->items[best], construct);
    construct->arg_count = 0;
    ir_add_args(program, construct, &cells->items[best].variable, 1);
    ir_add_args(program, construct, fields, construct->constructor->arity);
    remove_cell(cells, (uint32_t)best);
}

Cells cells_reserve(Cells *cells, const IrBlock *label) {
    Cells inside = {0};
    for (Cell *cell = cells->items; cell < cells->items + cells->count; cell++) {
        uint32_t size = cell->shape->arity;
        bool is_taken =
            !cell->reserved_for && !label->is_recursive &&
            count_cells(cells, size, label) < builds_of(label->first->flow->builds, size);
        if (is_taken || cell->reserved_for) inside.items[inside.count++] = *cell;
        if (is_taken) cell->reserved_for = label;
    }
    return inside;
}

static void free_cell(Cells *cells, IrBuilder *b, uint32_t index) {
    ir_emit(b, IR_FREE, &cells->items[index].variable, 1)->constructor = cells->items[index].shape;
    remove_cell(cells, index);
}

void cells_free_unwanted(Cells *cells, IrBuilder *b, const IrInstr *next) {
    for (uint32_t i = cells->count; i-- > 0;) {
        uint32_t size = cells->items[i].shape->arity;
        if (!cells->items[i].reserved_for &&
            count_cells(cells, size, NULL) > builds_of(next->flow->builds, size))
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
