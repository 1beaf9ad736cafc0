// recursion.h: `let rec`.
#pragma once

#include "frontend/helium/check/checker.h"

// Binds the functions in the current scope, and adds their code to `chain`.
void he_check_let_rec(Checker *c, const Def *def, CoreChain *chain);
