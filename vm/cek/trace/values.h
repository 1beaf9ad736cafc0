// values.h: run-time values as text.
#pragma once

#include "vm/cek/trace/origins.h"

// Prints a bounded part of any value.
void trace_print_value(FILE *out, const Origins *origins, Value value);

// Prints an operand of the instruction that the machine is about to run.
void trace_print_operand(FILE *out, const Origins *origins, const Cek *machine,
                         const IrValue *operand);
