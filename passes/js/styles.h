// styles.h: the effect analysis that decides how each function is written.
//
// A function that may capture takes a continuation. Any other is written in direct style, and if it
// can recurse, with a continuation as well: that twin takes over when the engine's stack runs low,
// so deep recursion goes on in the heap and tail calls take no space.
#pragma once

#include "ir/ir.h"

enum { JS_MOST_LOCALS = 2000 };

// What a call may do, with all that it leads to.
typedef struct {
    bool captures; // or resumes, which needs the continuation too
    bool aborts;
    bool is_bounded; // it needs only a little stack, so it need not check
    uint32_t words;  // at most, in the frame of the function itself
} Style;

typedef struct Styles Styles;

Styles *js_find_styles(Arena *arena, const IrProgram *program);

Style js_style_of(const Styles *styles, const IrBlock *function);

// For an instruction of which `ir_is_call` holds.
Style js_style_of_call(const Styles *styles, const IrInstr *call);
