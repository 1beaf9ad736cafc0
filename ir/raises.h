// raises.h: whether code may search for a handler. The answers are safe, and take bounded time.
#pragma once

#include "ir/ir.h"

// Whether running the instruction may raise any effect at all.
bool ir_may_raise(const IrInstr *instr);

// Whether the body of a searching handler may raise one of its effects inside it.
bool ir_may_be_searched_for(const IrInstr *handler);
