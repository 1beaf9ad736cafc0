// stack.h: a continuation as a bounded list of layers. The innermost ones are kept.
#pragma once

#include "vm/cek/state.h"
#include "vm/cek/trace/entry.h"

TraceStack trace_machine_stack(Arena *arena, const Cek *machine);
TraceStack trace_resumption_stack(Arena *arena, Value resumption);

// As in "State#2" or "lift Ask#3". Handlers are numbered in the order of their installation.
const char *trace_handler_name(Arena *arena, Value handler);
