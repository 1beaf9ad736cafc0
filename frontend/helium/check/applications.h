// applications.h: a function and all the arguments that follow it.
#pragma once

#include "frontend/helium/check/checker.h"

Typed he_check_application(Checker *c, const Expr *expr, Type *expected);
