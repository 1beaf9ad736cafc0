// eff.h: the front end for Eff.
#pragma once

#include "frontend/frontend.h"

// Eff runs each command before it checks the next. So when a program is wanted, an error that
// follows a command which runs is not reported here: the program prints it and exits. If the
// program runs later, there is a warning now.
Frontend eff_compile;
