// calls.h: the instructions that run other code, in both forms.
//
//     direct   f(room, arguments...)   gives its result, or `undefined` while it aborts;
//                                      `room` is the stack that it may still use, in words
//     cps      f(k, arguments...)      passes its result to the pure frames `k`
#pragma once

#include "passes/js/script.h"

// The expression that makes the call in direct form.
const char *js_direct_call(JsScript *js, const IrInstr *call, const char *room);

// The statements that make the call with the continuation `k`, and so end the block.
void js_write_cps_call(JsScript *js, const IrInstr *call, const char *k);

// The expression that begins an abort, and gives `undefined`.
const char *js_abort(JsScript *js, const IrInstr *abort);
