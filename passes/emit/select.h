// select.h: chooses bytecode for the instructions that do not branch.
#pragma once

#include "passes/emit/writer.h"

// Returns false if the instruction leaves the function, as a tail call does.
bool emit_instr(Writer *w, const IrInstr *instr);
