// cells.h: building a constructor in the cell of one that has just died.
//
//     drop xs                     t = unpack xs
//     y = call f(x)        =>     y = call f(x)
//     r = new Cons(y, rest)       r = rebuild Cons(t, y, rest)
//
// If `xs` was shared, `t` is a copy of its cell, so a rebuild never tests, and writes only the
// fields that change. A copy of the frame gets a copy of `t`.
#pragma once

#include "ir/builder.h"

typedef struct {
    IrValue *variable;
    const IrValue *source; // whose cell it was
    const IrConstructor *shape;
    uint64_t reserved_for; // labels that expect it, as in IrFlow.exits
} Cell;

// The cells that await reuse on one path.
typedef struct {
    Cell items[6];
    uint32_t count;
} Cells;

// Sets `flow->builds` and `flow->exits` throughout a function whose liveness is known.
// Leaves in `label_bits`, by id, the bit that stands for each of its labels.
void count_builds(Arena *arena, IrBlock *function, uint64_t *label_bits);

// Whether one more cell of this shape could be used from `next` on.
bool cells_want(const Cells *cells, const IrConstructor *shape, const IrInstr *next);

// Turns the construction into a rebuild if a cell fits.
void cells_reuse(Cells *cells, IrProgram *program, IrInstr *construct);

// Sets aside the cells that `label` can use. Returns those with which it starts.
Cells cells_reserve(Cells *cells, const IrBlock *label, const uint64_t *label_bits);

// Free the cells that nothing from `next` on can use; and all that are not in `kept`.
void cells_free_unwanted(Cells *cells, IrBuilder *b, const IrInstr *next);
void cells_free_except(Cells *cells, IrBuilder *b, const IrValues *kept);
