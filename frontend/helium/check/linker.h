// linker.h: checks all the modules of a program or a session, and strings their code together.
#pragma once

#include "frontend/helium/check/checker.h"
#include "frontend/helium/loader.h"

// Returns the whole program, or NULL after reporting errors. Prints the types of the main file's
// definitions if the context asks for them.
Core *he_link_program(FrontendContext *context, const ModuleGraph *graph);

// For a session, whose graph grows.
typedef struct Linker Linker;
Linker *he_linker_open(Checker *c, const ModuleGraph *graph);

// Checks the modules that are new in the graph, and returns their code. Then binds the command's
// imports in the current scope; the first time, the Prelude too.
CoreChain he_link_command(Linker *l, const ModuleFile *command);
