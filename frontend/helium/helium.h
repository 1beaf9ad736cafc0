// helium.h: the front end for Helium.
//
//     syntax/   source text to syntax trees        loader    finds the files of a program
//     check/    syntax trees to core               types/    what the checker computes with
//     core/     the core language, and its lowering to IR
//     session   checks one command at a time       view      shows a session's values
//
// What the driver uses is named `helium_`. Other linked names start with `he_`, unless they start
// with their subject: `core_`, `type_`, `types_`, `kind_`, `variable_`, `substitution_`, `checker_`
// or `scope_`.
#pragma once

#include "frontend/frontend.h"

Frontend helium_compile;
