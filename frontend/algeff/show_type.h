// show_type.h: types as text, as in `List a -> {Ask : Num => a, b} Bool`.
#pragma once

#include "frontend/algeff/types.h"

// The text of a type or row, cut short if it is huge.
// An unknown keeps its name from one call to the next.
const char *algeff_show_type(TypeStore *store, AlgeffType *type);
const char *algeff_show_row(TypeStore *store, AlgeffType *row);
