// unwind.h: the backtrace of a bytecode engine that has stopped.
#pragma once

#include "vm/machine.h"

// Walks the running fiber from its `sp`, and those outside it. Changes nothing.
Backtrace machine_backtrace(const Machine *m);
