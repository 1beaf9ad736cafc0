// paths.h: finding what is named but is not a value: constructors, operations and instances.
#pragma once

#include "frontend/helium/check/checker.h"

// Finds a constructor or an operation. Returns false after an error.
bool resolve_path(Checker *c, const Path *path, Namespace space, Binding *found);

// The instance that `name` names. It is the error if there is none.
Typed resolve_instance(Checker *c, Name name);

// Reports that `subject`, whose exposed type is `type`, has no member `name`.
void report_failed_selection(Checker *c, const Expr *subject, Type *type, Namespace space,
                             Name name);
