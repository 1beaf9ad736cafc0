// builder.h: appends instructions to blocks.
//
// A builder has a place, where the next instruction goes. A terminator leaves it with none, so
// `ir_begin` or `ir_move` must follow. For `let x = if c then 1 else 2 in ...`:
//
//     IrBlock *after = ir_join(b, 1);
//     IrInstr *choice = ir_switch(b, c, 2);
//     ir_begin(b, ir_constructor_arm(b, choice, 0, false_constructor));
//     ir_jump(b, after, &two, 1);
//     ir_begin(b, ir_constructor_arm(b, choice, 1, true_constructor));
//     ir_jump(b, after, &one, 1);
//     ir_begin(b, after); // x is after->params[0]
//
// A front end need not track tail position: `ir_find_tail_calls` turns a jump to a label that only
// returns into a return. Arrays of arguments are copied. Results are fresh variables, and the
// caller may name them and sharpen their representation.
#pragma once

#include "ir/ir.h"

typedef IrInstr **IrPlace;

typedef struct {
    IrProgram *program;
    IrPlace place;
    Span span;       // given to every instruction and block that is made
    uint32_t origin; // given to every instruction that is inserted without one
} IrBuilder;

// A builder at `place`, for code that stands for `model`.
static inline IrBuilder ir_builder_for(IrProgram *program, IrPlace place, const IrInstr *model) {
    return (IrBuilder){program, place, model->span, model->origin};
}

// Moves to the start of `block`, or to `place`. Both return the place that was left.
IrPlace ir_begin(IrBuilder *b, IrBlock *block);
IrPlace ir_move(IrBuilder *b, IrPlace place);

// Puts `instr` at the builder's place, in front of whatever stood there. A terminator replaces it.
IrInstr *ir_insert(IrBuilder *b, IrInstr *instr);

// The general forms: any instruction without blocks, and a fresh result for it.
IrInstr *ir_emit(IrBuilder *b, IrOp op, IrValue *const *args, uint32_t arg_count);
IrInstr *ir_emit_on(IrBuilder *b, IrOp op, IrValue *first, IrValue *const *rest, uint32_t count);
IrValue *ir_define(IrBuilder *b, IrInstr *instr, IrRep rep);

// An instruction that reads item `index` of `from`, which is NULL for a global.
IrValue *ir_load(IrBuilder *b, IrOp op, IrValue *from, uint32_t index, IrRep rep);

// Declares `count` mutually recursive functions; `ir_group_function` must then create each.
// A function's value is its `self`. It takes from 1 to IR_MAX_ARITY parameters.
IrInstr *ir_function_group(IrBuilder *b, uint32_t count);
IrBlock *ir_group_function(IrBuilder *b, IrInstr *group, uint32_t index, const Symbol *name,
                           uint32_t param_count);
IrBlock *ir_function(IrBuilder *b, const Symbol *name, uint32_t param_count); // a group of one

// Applies a primitive to ordinary values: floats are unboxed and boxed as its row requires.
IrValue *ir_primitive(IrBuilder *b, Primitive primitive, IrValue *const *args);
IrValue *ir_raw_primitive(IrBuilder *b, Primitive primitive, IrValue *const *args); // as they are
IrValue *ir_boxed_float(IrBuilder *b, double real);

// The constructor must outlive the program. One without fields gives a constant.
IrValue *ir_construct(IrBuilder *b, const IrConstructor *constructor, IrValue *const *fields);
IrValue *ir_field(IrBuilder *b, IrValue *object, const IrConstructor *constructor, uint32_t index);

// Any number of arguments from 1 up.
IrValue *ir_call(IrBuilder *b, IrValue *callee, IrValue *const *args, uint32_t count);
IrValue *ir_call_direct(IrBuilder *b, IrBlock *function, IrValue *const *args);

// A deep handler with a fresh label; the caller fills each of its blocks (see IrHandlePart).
// Operation i has `arities[i]` arguments, fewer than IR_MAX_ARITY. There are no handler values: a
// first-class handler is a function that takes the body and handles a call of it.
IrInstr *ir_handle(IrBuilder *b, const IrSignature *signature, const uint32_t *arities);
IrValue *ir_perform(IrBuilder *b, IrValue *instance, const IrSignature *signature,
                    uint32_t operation, IrValue *const *args, uint32_t count);

// A searching handler, to be filled like one from `ir_handle`. Every arity is 1, and the body
// ignores its instance. A program must raise nothing that no handler has, so a front end whose
// language allows that wraps the program in a built-in handler, which is deep. A shallow resumption
// gives the body's result, without the return clause.
typedef enum { SEARCHING_DEEP, SEARCHING_SHALLOW, SEARCHING_BUILT_IN } IrSearching;
IrInstr *ir_handle_effects(IrBuilder *b, const IrEffect *const *effects, uint32_t count,
                           IrSearching kind);
IrValue *ir_raise(IrBuilder *b, const IrEffect *effect, IrValue *argument);

// The signature of a deep searching handler, which is named after its effects.
IrSignature *ir_signature_of(IrProgram *program, const IrEffect *const *effects, uint32_t count);

// The caller fills its one block, a function without parameters.
IrInstr *ir_lift(IrBuilder *b, const IrEffect *effect);

// Declares a label, in scope from here to the end of the current block.
IrBlock *ir_join(IrBuilder *b, uint32_t param_count);
IrBlock *ir_loop(IrBuilder *b, IrValue *const *args, uint32_t count); // a terminator

void ir_return(IrBuilder *b, IrValue *value);
void ir_jump(IrBuilder *b, IrBlock *label, IrValue *const *args, uint32_t count);
void ir_unreachable(IrBuilder *b);

// Each of the `arm_count` arms must then be created. They cover every value that can occur. A
// default arm comes last; naming the one constructor that remains gives better code.
IrInstr *ir_switch(IrBuilder *b, IrValue *subject, uint32_t arm_count);
IrBlock *ir_constructor_arm(IrBuilder *b, IrInstr *choice, uint32_t index,
                            const IrConstructor *constructor);
IrBlock *ir_integer_arm(IrBuilder *b, IrInstr *choice, uint32_t index, int64_t integer);
IrBlock *ir_default_arm(IrBuilder *b, IrInstr *choice);
