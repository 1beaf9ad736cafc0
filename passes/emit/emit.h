// emit.h: turns a counted program into bytecode.
#pragma once

#include "ir/ir.h"
#include "vm/bytecode.h"

// The module lives in the program's lasting arena.
Module emit_module(IrProgram *program, const SourceMap *sources);
