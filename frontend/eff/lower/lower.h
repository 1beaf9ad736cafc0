// lower.h: from a checked Eff program to IR.
#pragma once

#include "frontend/eff/check/check.h"
#include "frontend/session.h"

// Fills the program's empty `main`. Code that belongs to no command is placed at `start`.
void eff_lower(CheckedProgram *checked, Span start, IrProgram *program);

// What the earlier commands of a session have defined. It starts zeroed.
typedef struct {
    Commands types;
    KeptVariables kept;
    VEC(Definition) values; // which do nothing when they are lowered again
} EffLoweredSoFar;

// The same for the commands that a session has just been given, which it adds to `earlier`.
// The program prints no reports, but gives their values as frontend/session.h says.
void eff_lower_command(CheckedProgram *checked, Span start, IrProgram *program,
                       EffLoweredSoFar *earlier);
