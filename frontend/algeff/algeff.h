// algeff.h: the front end for algeff, a calculus of handlers with effect rows and `lift`.
#pragma once

#include "frontend/frontend.h"

Frontend algeff_compile;

// Checks `source`, then prints its term and the term after each reduction, with the redex marked.
// After `limit` reductions it says so and stops, which is no failure. Returns false after reporting
// an error, whether of the check or of a reduction.
bool algeff_print_reductions(FrontendContext *context, const Source *source, uint64_t limit,
                             FILE *out);
