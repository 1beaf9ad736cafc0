// modules.h: checks the files of a program and strings them together.
#pragma once

#include "frontend/helium/core/core.h"
#include "frontend/helium/loader.h"

// Returns the whole program, or NULL after reporting errors. Prints the types of the main file's
// definitions if the context asks for them.
Core *check_modules(FrontendContext *context, const ModuleGraph *graph);
