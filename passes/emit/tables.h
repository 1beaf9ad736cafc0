// tables.h: the parts of a module that instructions refer to by index.
#pragma once

#include "ir/ir.h"
#include "vm/bytecode.h"

typedef struct {
    Module module;
    Arena *arena; // owns the module
    Arena scratch;
    const IrProgram *program;
    const SourceMap *sources;
    int32_t *origin_indices;               // by origin, plus one
    int32_t *function_indices;             // by block id
    struct Numbered *numbered;             // the constants and files so far
    int32_t primitive_indices[PRIM_COUNT]; // plus one
} Tables;

// Numbers the program's functions, and leaves them without code.
void tables_init(Tables *t, const IrProgram *program, const SourceMap *sources);

int32_t function_index(const Tables *t, const IrBlock *function);
int32_t closure_code_index(Tables *t, const IrInstr *closure);
int32_t constant_index(Tables *t, const IrValue *constant);
int32_t primitive_index(Tables *t, Primitive primitive);
int32_t layout_index(Tables *t, const IrLayout *layout);

// Adds `site`, placed where `instr` came from.
int32_t site_index(Tables *t, Site site, const IrInstr *instr);
