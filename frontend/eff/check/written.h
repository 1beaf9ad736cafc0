// written.h: the types that written types denote, with aliases expanded.
#pragma once

#include "frontend/eff/check/checker.h"

// These differ in the variables that they allow: any, none, or the parameters of `owner`.
Type *eff_annotation_type(Checker *c, const TypeExpr *written);
Type *eff_closed_type(Checker *c, const TypeExpr *written);
Type *eff_declared_type(Checker *c, const TypeDeclaration *owner, const TypeExpr *written);

// In terms of the alias's parameters. A cyclic alias is an error.
Type *eff_expansion_of(Checker *c, TypeDeclaration *alias);
