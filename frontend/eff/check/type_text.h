// type_text.h: types as reports and errors write them.
#pragma once

#include "frontend/eff/check/type.h"

// The variables that a text has mentioned so far, which are called 'a, 'b and so on.
typedef struct {
    Arena *arena;
    Types seen;
    bool marks_weak; // those that are not generic are written '_a
} TypeNamer;

// The text lives in the namer's arena. The type must not be too large.
const char *eff_type_text(TypeNamer *namer, Type *type);
