// infer.h: the inference of types and effect rows.
#pragma once

#include "frontend/algeff/term.h"
#include "frontend/frontend.h"

// Gives every term and binder of a program its type, and prints the program's type and row if the
// context asks for that. Returns false after reporting the first error.
bool algeff_infer(FrontendContext *context, Term *program);
