// foreign.h: an `extern` that names a C function, as "libm.so.6: double cos(double)" does, or a C
// pointer type, as "FILE *" does. No library is loaded: the declaration is compared only with the
// Helium type.
#pragma once

#include "frontend/helium/check/checker.h"

bool he_names_c_function(const Symbol *extern_name);
bool he_names_c_pointer(const Symbol *extern_name);

// `expected` is the annotation, which a function must have.
Typed he_check_c_function(Checker *c, const Expr *expr, Type *expected);

// Every mention of one C type, in any module, denotes the same Helium type.
Typed he_check_c_pointer(Checker *c, const Expr *expr);
