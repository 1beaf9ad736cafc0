// disassembler.h: bytecode as text.
#pragma once

#include <stdio.h>

#include "vm/bytecode.h"

void disassemble(const Module *module, FILE *out);
void disassemble_instruction(const Module *module, const Instruction *instruction, FILE *out);
