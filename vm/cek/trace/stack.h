// stack.h: a continuation as a bounded list of layers. The innermost ones are kept.
#pragma once

#include "vm/cek/state.h"
#include "vm/cek/trace/dialect.h"
#include "vm/cek/trace/entry.h"

// The top level is in no stack, and takes no number from the program's handlers.
bool trace_is_top_level(const Dialect *dialect, Value handler);

TraceStack trace_machine_stack(Arena *arena, const Dialect *dialect, const Cek *machine);
TraceStack trace_resumption_stack(Arena *arena, const Dialect *dialect, Value resumption);

// As in "State#2" or "lift Ask#3". Handlers are numbered in the order of their installation.
const char *trace_handler_name(Arena *arena, const Dialect *dialect, Value handler);
