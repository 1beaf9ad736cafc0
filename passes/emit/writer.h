// writer.h: writes the instructions of one function: operands, labels and moves.
#pragma once

#include "passes/emit/registers.h"
#include "passes/emit/tables.h"

typedef struct {
    int32_t position; // negative until it is bound
    Words uses;       // the words that await it
} Label;

typedef struct {
    Tables tables;
    Registers registers;
    Label **labels; // by block
    uint8_t *heats; // by block: how likely it is to run
    Words code;
    Words allocations;  // as in Function
    Words temporaries;  // registers that hold constants for the instruction being written
    Label *last_target; // if the last instruction is a jump that binding this label would remove
} Writer;

// Appends an opcode and its operand words.
#define WRITE(w, ...) write_words(w, (int32_t[]){__VA_ARGS__}, COUNT_OF(((int32_t[]){__VA_ARGS__})))
void write_words(Writer *w, const int32_t *words, size_t count);
void write_list(Writer *w, const Words *list);

static inline Label *label_of(const Writer *w, const IrBlock *block) {
    return w->labels[block->id];
}

Label *new_label(Writer *w);
void write_label(Writer *w, Label *label); // as an operand
void write_jump(Writer *w, Label *label);
void bind_label(Writer *w, Label *label);

// Whether the value is an integer that fits an `i` operand, even when negated or incremented.
bool is_small(const IrValue *value);

// The register that holds the value. A constant is loaded now, into one that is good until
// `release_temporaries`.
int32_t operand(Writer *w, const IrValue *value);
Words operands(Writer *w, IrValue *const *values, uint32_t count);
void release_temporaries(Writer *w);

// Frees the registers that the instruction is the last to read, and chooses one for each of its
// results. Returns that of the first.
int32_t destination(Writer *w, const IrInstr *instr);

int32_t site_of(Writer *w, const IrInstr *instr);

// Moves the arguments to the label's parameters, as if all at once.
void pass_to_label(Writer *w, const IrBlock *label, IrValue *const *args);
