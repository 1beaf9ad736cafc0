// paths.h: finding what a name or a path, such as `M.Some`, stands for.
#pragma once

#include "frontend/helium/check/checker.h"

// Finds a constructor or an operation. Returns false after an error.
bool he_resolve_path(Checker *c, const Path *path, Namespace space, Binding *found);

// The value or instance that `name` names. It is the error if there is none.
Typed he_resolve_name(Checker *c, Namespace space, Name name);

// Reports that `subject`, whose exposed type is `type`, has no member `name`.
void he_report_failed_selection(Checker *c, const Expr *subject, Type *type, Namespace space,
                                Name name);
