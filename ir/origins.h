// origins.h: which function of the source each instruction came from, and through which calls it
// was inlined. This is what lets a backtrace show frames that no longer exist.
#pragma once

#include "ir/ir.h"

// Gives each instruction of a program that is fresh from a front end its function for an origin.
void ir_find_origins(IrProgram *program, const SourceMap *sources);

// The origin of code from `inner` that has replaced a call at `span` in code from `outer`. If that
// was the body of a handler, `handler` is its signature; otherwise it is NULL.
uint32_t ir_inlined_origin(IrProgram *program, uint32_t inner, Span span, uint32_t outer,
                           const IrSignature *handler);

// What a backtrace calls a handler; NULL if it leaves it out.
const Symbol *ir_handler_name(const IrSignature *signature);
