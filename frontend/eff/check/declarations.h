// declarations.h: declares types and effects, and gives written types their meaning.
#pragma once

#include "frontend/eff/check/checker.h"

Type *eff_built_in_type(Checker *c, const char *name);
Type *eff_annotation_type(Checker *c, const TypeExpr *written);
void eff_declare_types(Checker *c, TypeDeclarations group);
void eff_declare_effect(Checker *c, Effect *effect);
