// externals.h: `external`, which names a primitive in the library and a library value elsewhere.
#pragma once

#include "frontend/eff/check/checker.h"

// Binds the name. Outside the library, it also turns the command into a definition.
void eff_check_external(Checker *c, Command *command);
