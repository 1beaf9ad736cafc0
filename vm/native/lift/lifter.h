// lifter.h: the state of lifting, and access to the operands of the instruction at hand.
#pragma once

#include "vm/native/backend.h"

typedef struct {
    Backend *backend;
    Machine *m;
    LirFunction *f;
    Instruction instruction;
    LirInstr **values;           // by bytecode register: what it holds now
    const HandlerLayout *layout; // of the latest INSTANCE, which the next ENTER installs
} Lifter;

static inline const Operand *operand(const Lifter *l, uint32_t index) {
    return &l->instruction.operands[index];
}

// An operand as it is written: an integer, or an index into some table.
static inline int32_t literal(const Lifter *l, uint32_t index) {
    return operand(l, index)->items[0];
}

static inline LirInstr *tagged_constant(const Lifter *l, int64_t integer) {
    return lir_word(l->f, (int64_t)from_int(integer));
}

// Bytecode registers are untyped, so a use says which type it wants.
static inline LirInstr *word_in(const Lifter *l, int32_t number) {
    return lir_as(l->f, TYPE_WORD, l->values[number]);
}

// A register operand, or an integer one as a tagged constant.
static inline LirInstr *word(const Lifter *l, uint32_t index) {
    if (operand(l, index)->role == 'i') return tagged_constant(l, literal(l, index));
    return word_in(l, literal(l, index));
}

static inline LirInstr *real(const Lifter *l, uint32_t index) {
    return lir_as(l->f, TYPE_FLOAT, l->values[literal(l, index)]);
}

// The first operand with that role, or NULL.
static inline const Operand *operand_with(const Lifter *l, char role) {
    for (uint32_t i = 0; i < l->instruction.operand_count; i++)
        if (operand(l, i)->role == role) return operand(l, i);
    return NULL;
}

static inline int32_t site_of(const Lifter *l) { return operand_with(l, 's')->items[0]; }

static inline void define(const Lifter *l, LirInstr *value) {
    l->values[operand_with(l, 'd')->items[0]] = value;
}

// Unless `args[0] condition args[1]`, the primitive is run on the others, and must fail.
static inline void check(const Lifter *l, LirCondition condition, Primitive primitive,
                         LirInstr *const *args, uint32_t count) {
    LirInstr *instr = lir_emit(l->f, LIR_CHECK, TYPE_NONE, args, count);
    instr->condition = condition;
    instr->primitive = primitive;
    instr->site = site_of(l);
}

// Each lifts the instruction and returns true, if it is of its kind.
bool lift_arithmetic(Lifter *l);
bool lift_object(Lifter *l);
bool lift_call(Lifter *l);
