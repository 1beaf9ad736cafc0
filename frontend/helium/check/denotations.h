// denotations.h: expressions used as types, effects and signatures.
#pragma once

#include "frontend/helium/check/checker.h"

// The type, effect or signature that `expr` denotes, according to `kind`.
Type *he_denotation(Checker *c, const Expr *expr, const Kind *kind);

// The same for an annotation that may be NULL, which gives a new unknown.
Type *he_annotation_or_unknown(Checker *c, const Expr *annotation, const Kind *kind);

// What an expression that stands for a type may do: nothing.
AllowedEffect he_effect_of_types(const Checker *c);
