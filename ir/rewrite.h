// rewrite.h: changes in place that several passes make.
#pragma once

#include "ir/builder.h"

// Turns the function's returns into jumps to `label`.
void ir_redirect_returns(IrBlock *function, IrBlock *label);

// Gives the function `count` more parameters, and applies whatever it returned to them.
void ir_eta_expand(IrProgram *program, IrBlock *function, uint32_t count);

// A map from variables to the values that replace them. It starts with only its arena set.
typedef struct {
    Arena *arena;
    IrValues by_id;
} IrSubstitution;

// A `value` of NULL lets the variable stand for itself again.
static inline void ir_replace(IrSubstitution *s, const IrValue *variable, IrValue *value) {
    vec_reserve(s->arena, &s->by_id, (size_t)variable->id + 1);
    s->by_id.items[variable->id] = value;
}

// The value's replacement, or the value itself if it has none.
static inline IrValue *ir_replaced(const IrSubstitution *s, IrValue *value) {
    bool has_entry = ir_is_variable(value) && value->id < s->by_id.capacity;
    return has_entry && s->by_id.items[value->id] ? s->by_id.items[value->id] : value;
}

// Replaces the arguments of one instruction; or of all in a block, nested functions included.
void ir_substitute_args(const IrSubstitution *s, IrInstr *instr);
void ir_substitute(IrSubstitution *s, IrBlock *block);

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
