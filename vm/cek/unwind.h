// unwind.h: the backtrace of a cek machine that has stopped.
#pragma once

#include "vm/cek/state.h"

Backtrace cek_backtrace(const Cek *m, const IrProgram *program, const SourceMap *sources);
