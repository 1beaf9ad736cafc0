// pieces.h: the cutting of a function with a continuation into several JavaScript functions.
//
// What follows an instruction is known while it is translated, so it is written straight after it.
// Only at a call that takes a continuation does it become a function: a *piece*, which runs as a
// pure frame that holds exactly the variables it needs. A tail call passes on `k` itself. So there
// are no administrative redexes, and no identity frames to pile up.
//
// A label is a labelled statement, unless a piece may have to reach it; then it is a piece too.
#pragma once

#include "passes/js/script.h"

// Either the code of a label, or what follows a call.
typedef struct {
    const IrBlock *label;
    const IrInstr *call;
    IrValues live;
    const char *name;
} JsPiece;

typedef struct {
    const char *piece; // NULL if it is only a statement
    uint32_t size;     // in instructions, with those of the blocks inside
} JsBlockLayout;

typedef struct {
    JsScript *js;
    JsBlockLayout *layouts; // by block
    uint32_t *died_at;      // by variable: equal to `stamp` once `js_live_after` has seen it die
    uint32_t stamp;

    // Of the function being written.
    JsForm form;
    Style style;
    const char *name;
    VEC(JsPiece) pieces;      // that have been asked for
    const IrBlock *open_loop; // the label whose piece is being written
} JsTranslator;

bool js_takes_continuation(const JsTranslator *t, const IrInstr *instr);

// Decides which labels are pieces. Returns whether some call in the block makes one. This and the
// functions below need the function's liveness.
bool js_lay_out(JsTranslator *t, const IrBlock *block);

// What is live after `call`, but for its result. `known` holds what was live at `first`, which
// `call` follows in its block.
IrValues js_live_after(JsTranslator *t, IrValues known, const IrInstr *first, const IrInstr *call);

// Asks for the piece that follows `call`, and gives the expression for its frame, on top of `k`.
const char *js_push_frame(JsTranslator *t, const IrInstr *call, IrValues live);

// Defines `k` and the variables that `js_push_frame` saved, from the parameter `frame`.
void js_pop_frame(JsScript *js, IrValues live);
