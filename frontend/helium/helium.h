// helium.h: the front end for Helium.
//
//     syntax/   source text to syntax trees        loader    finds the files of a program
//     check/    syntax trees to core               types/    what the checker computes with
//     core/     the core language, and its lowering to IR
//     session   checks one command at a time       view      shows a session's values
#pragma once

#include "frontend/frontend.h"

Frontend helium_compile;
