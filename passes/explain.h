// explain.h: what the passes did with each handler, and what stopped them doing more.
//
// Inlining copies handlers, so notes are gathered by source position. Every function that takes an
// Explanation does nothing when it is NULL.
#pragma once

#include <stdio.h>

#include "ir/ir.h"

typedef struct Explanation Explanation;

typedef enum {
    FATE_ELIMINATED = 1,
    FATE_MARK = 2,
    FATE_FIBER = 4,
    FATE_CLOSURES = 8,
} HandlerFate;

typedef enum {
    PATH_IN_PLACE = 1,
    PATH_ABORT = 2,
    PATH_GENERAL = 4,
} ClausePath;

Explanation *explanation_new(Arena *arena);

void explain_fate(Explanation *e, const IrInstr *handler, HandlerFate fate);
void explain_state(Explanation *e, const IrInstr *handler, uint32_t slot_count);
void explain_path(Explanation *e, const IrInstr *handler, const IrBlock *clause, ClausePath path);

// Gives a reason, which must outlive the explanation, and the place to look. `clause` is NULL if it
// concerns the handler as a whole.
void explain_obstacle(Explanation *e, const IrInstr *handler, const IrBlock *clause, Span where,
                      const char *reason);

void explanation_print(Explanation *e, const SourceMap *sources, FILE *out);
