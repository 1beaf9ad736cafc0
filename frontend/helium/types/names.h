// names.h: how names are shown, and what the variables in a printed type are called.
#pragma once

#include "frontend/helium/types/type.h"

bool he_is_operator_name(const Symbol *name);

// A name as it is written where no operator may stand: `x`, `(+)`, `( * )`.
const char *he_print_name(Arena *arena, const Symbol *name);

// The `T` of a variable that is named `M.T`.
const char *variable_short_name(const Variable *variable);

// The names that are in use. It starts zeroed.
typedef struct {
    struct GivenName *by_variable, *by_text;
    uint32_t late_choices;
} VariableNames;

// A name that no other variable has in `names`, and the same until it is released. `signature` is
// that of an instance, and NULL for anything else.
const char *variable_name(Types *t, VariableNames *names, const Variable *variable,
                          Type *signature);
void variable_release_name(VariableNames *names, const Variable *variable);
