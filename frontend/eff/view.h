// view.h: what an Eff type says about a value, by which a session prints it.
#pragma once

#include "frontend/eff/check/type.h"
#include "frontend/session.h"

// As a SessionLanguage's `view`. The result lives in the walker's arena.
ValueView eff_view(TypeWalker *w, Type *type, uint32_t tag);
