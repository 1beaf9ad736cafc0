// capacity.h: what an object's header can describe, and the programs that ask for more.
#pragma once

#include "ir/ir.h"
#include "support/diagnostics.h"

// Whether every object of a closed program fits. Reports the first that does not.
bool fits_object_headers(IrProgram *program, Diagnostics *diagnostics);
