// printer.h: the IR as text, for people. Variables keep their source names and gain a number.
#pragma once

#include <stdio.h>

#include "ir/ir.h"

void ir_print(const IrProgram *program, FILE *out);
