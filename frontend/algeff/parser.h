// parser.h: source text to a closed term, with every name resolved.
#pragma once

#include "frontend/algeff/term.h"
#include "frontend/frontend.h"

// Returns NULL after reporting the first error.
Term *algeff_parse(FrontendContext *context, const Source *source);
