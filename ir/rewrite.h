// rewrite.h: changes in place that several passes make.
#pragma once

#include "ir/builder.h"

// Turns the function's returns into jumps to `label`.
void ir_redirect_returns(IrBlock *function, IrBlock *label);

// Gives the function `count` more parameters, and applies whatever it returned to them.
void ir_eta_expand(IrProgram *program, IrBlock *function, uint32_t count);

// Replaces each argument that has a `replacement`, in nested functions too.
void ir_substitute(IrBlock *block);

// Makes the function's body a loop that takes over its parameters, followed by `extra_count` new
// ones that start as `extra`. Returns the loop's label.
IrBlock *ir_wrap_in_loop(IrProgram *program, IrBlock *function, IrValue *const *extra,
                         uint32_t extra_count);

// Finds the call that is the only use of the result of `instr`, provided that all in between is
// total and silent, so that `instr` could as well run there. Otherwise returns NULL and, if it
// was something in between, sets `obstacle` to that. Needs a census.
IrInstr *ir_next_application(const IrInstr *instr, const IrInstr **obstacle);

// A builder that replaces `instr` and all after it in its block.
IrBuilder ir_overwrite(IrProgram *program, IrInstr *instr);
