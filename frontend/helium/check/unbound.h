// unbound.h: reports a name that is not found, and guesses what was meant.
#pragma once

#include "frontend/helium/check/checker.h"

// These suggest a near name.
void report_unbound(Checker *c, Namespace space, Name name);
void report_no_member(Checker *c, Span owner, Type *structure, Namespace space, Name name);

// After a failed selection from the bound name `name`: says so if its module is not imported.
void suggest_import(Checker *c, const Symbol *name);
