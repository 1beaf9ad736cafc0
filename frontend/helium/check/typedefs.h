// typedefs.h: `data` and `signature`.
#pragma once

#include "frontend/helium/check/checker.h"

// Binds the types of a group, and their constructors, fields and operations, in the current scope.
void he_check_typedefs(Checker *c, const Def *def);
