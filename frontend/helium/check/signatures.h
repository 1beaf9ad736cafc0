// signatures.h: the declarations in `sig ... end` and in an interface file.
#pragma once

#include "frontend/helium/check/checker.h"

// Binds the declarations in the current scope, abstract types included, and returns their
// structure.
Type *he_signature_of(Checker *c, const DefList *declarations, Span span);
