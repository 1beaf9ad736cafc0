// reduce.h: the reduction rules of the calculus, applied to the syntax tree one step at a time.
#pragma once

#include "frontend/algeff/term.h"
#include "frontend/frontend.h"

// Prints the steps of a well-typed program, as `algeff_print_reductions` describes.
bool algeff_reduce(FrontendContext *context, Term *program, uint64_t limit, FILE *out);
