// support.h: the functions that give currying and resumptions their meaning at run time.
// Being ordinary IR, they are optimised and counted like any other, and no engine repeats them.
#pragma once

#include "ir/builder.h"

// A new top-level function of the closed program.
IrBlock *add_function(IrProgram *program, const Symbol *name, uint32_t param_count, Span span);

// Adds a parameter for the closure itself to `entry`, and loads `count` captured values from it.
void load_captured(IrBuilder *b, IrBlock *entry, IrValue **values, uint32_t count);

IrValue *make_closure(IrBuilder *b, IrBlock *entry, IrValue *const *captured, uint32_t count);

void add_resume_function(IrProgram *program);

// Enough for closures of up to `largest_arity` parameters, and calls with as many arguments.
void add_currying_functions(IrProgram *program, uint32_t largest_arity);
