// parameters.h: binding a parameter, and abstracting a type over it.
#pragma once

#include "frontend/helium/check/patterns.h"

// A parameter of a function or of a type, bound in the current scope.
typedef struct {
    const Param *syntax;
    Type *type;              // of the value; for an instance, its signature
    VariableList quantified; // the abstract parts of the annotation
    Instance instance;
    MatchPattern *pattern;
    PatternScope variables;
    ScopeMark inside; // after `quantified` and `instance`, before what the pattern opens
} Parameter;

Parameter he_bind_parameter(Checker *c, const Param *param);

// The type of a function from `parameter` to `result`; only a value parameter has an effect.
Type *he_close_parameter(Checker *c, const Parameter *parameter, Type *effect, Type *result);

// Binds the name of an implicit parameter, whose `type` must be one that carries no data.
void he_bind_implicit(Checker *c, const Param *param, Type *type);
