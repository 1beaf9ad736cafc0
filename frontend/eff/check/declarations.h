// declarations.h: brings types and effects into scope, and lays out the values of the types.
#pragma once

#include "frontend/eff/check/checker.h"

void eff_declare_types(Checker *c, TypeDeclarations group); // which may refer to each other
void eff_declare_effect(Checker *c, Effect *effect);
