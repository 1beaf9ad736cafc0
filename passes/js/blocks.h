// blocks.h: the control flow within a function or a piece, as statements.
//
// These need the function's liveness and layout. The code that they write never runs off its end.
#pragma once

#include "passes/js/pieces.h"

void js_write_block(JsTranslator *t, const IrBlock *block);

// Writes a recursive label as a loop, whose parameters are already defined.
void js_write_loop_body(JsTranslator *t, const IrBlock *label);

// Writes from `first`, where `live` is live, to the end of its block or to a call that ends the
// piece.
void js_write_chain(JsTranslator *t, const IrInstr *first, IrValues live);
