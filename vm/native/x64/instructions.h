// instructions.h: writes the machine code for moves, and for instructions that do not branch.
#pragma once

#include "vm/native/x64/stubs.h"

typedef struct {
    Target *target;
    const LirFunction *f;
    Assembler *a;
    uint32_t depth; // the words by which rsp is below the return address
} Writer;

void write_moves(const Writer *w, const Moves *moves);
void write_instr(const Writer *w, const LirInstr *instr);

// Compares the instruction's first two operands. Returns how the flags then show its condition.
Condition write_comparison(const Writer *w, const LirInstr *instr);

Arg address_of(const LirInstr *instr);
