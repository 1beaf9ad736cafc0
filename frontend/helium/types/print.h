// print.h: types as they are written in source text.
#pragma once

#include "frontend/helium/types/names.h"

// Within one printer, different variables get different names. Start with only `t` set.
typedef struct {
    Types *t;
    bool is_unabridged; // otherwise long structures and very long types end in "..."
    VariableNames names;
    VEC(char) text;
    uint32_t indent;
} TypePrinter;

// The results live in the arena of the types. An unknown prints as `?a`, and in a row not at all.
const char *he_print_type(TypePrinter *p, Type *type);

// As a member of a `sig`: `val name : T`, `type name = T` or `module name : sig ... end`.
const char *he_print_declaration(TypePrinter *p, const Symbol *name, Type *type);
