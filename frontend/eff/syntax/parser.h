// parser.h: Eff's grammar, with the dialect of the SHADE thesis and shallow handlers.
#pragma once

#include "frontend/eff/failure.h"
#include "frontend/eff/tree.h"

// The tree lives in the arena of `symbols`.
Commands eff_parse(SymbolTable *symbols, Failure *failure, const Source *source);
