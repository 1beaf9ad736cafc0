// tail_calls.h: makes tail position visible in code that was built without regard to it.
#pragma once

#include "ir/ir.h"

// Replaces each jump to a label that only returns its parameter with a return.
void ir_find_tail_calls(IrProgram *program);
