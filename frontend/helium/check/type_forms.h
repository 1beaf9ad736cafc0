// type_forms.h: the forms of expression that only build a type, and leave no code.
#pragma once

#include "frontend/helium/check/checker.h"

// Arrows, kinds, rows, handler types and `sig`.
Typed he_check_type_form(Checker *c, const Expr *expr);
