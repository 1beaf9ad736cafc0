// view.h: what Helium's types say about values, for a session to show them.
#pragma once

#include "frontend/helium/check/checker.h"
#include "frontend/session.h"

ValueView he_view(Checker *c, Type *type, uint32_t tag);
