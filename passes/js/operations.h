// operations.h: the instructions that neither call nor branch.
#pragma once

#include "passes/js/script.h"

void js_write_operation(JsScript *js, const IrInstr *instr);

// Roughly what any instruction allocates, leaving out what the library reserves itself.
uint32_t js_allocated_words(const IrInstr *instr);

// The boolean expression for a comparison, or NULL for any other instruction.
const char *js_comparison(JsScript *js, const IrInstr *instr);
