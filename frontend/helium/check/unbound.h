// unbound.h: reports a name that is not found, and guesses what was meant.
#pragma once

#include "frontend/helium/check/checker.h"

// The same as `scope_find`, but if there is no binding it says so, and suggests a near name.
const Binding *he_find_or_report(Checker *c, Namespace space, Name name);

// Suggests a near name too.
void he_report_no_member(Checker *c, Span owner, Type *structure, Namespace space, Name name);

// After a failed selection from the bound name `name`: says so if its module is not imported.
void he_suggest_import(Checker *c, const Symbol *name);
