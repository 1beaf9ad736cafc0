// show.h: prints a value by its type, as its language would write it.
#pragma once

#include "frontend/session.h"
#include "gc/value.h"

// The text is bounded, and so is the time: "..." stands for what is left out.
void show_value(FILE *out, const SessionLanguage *language, Session *session, SessionType *type,
                Value value);
