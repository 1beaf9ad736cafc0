// show_term.h: terms as text.
#pragma once

#include <stdio.h>

#include "frontend/algeff/term.h"

// Prints `term` on one line, with square brackets around its subterm `marked`, which may be NULL.
// A recursive function on its own is `rec f x body`. A huge term is cut short.
void algeff_print_term(FILE *out, const Term *term, const Term *marked);
