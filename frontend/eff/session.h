// session.h: Eff, one command at a time.
#pragma once

#include "frontend/session.h"

extern const SessionLanguage eff_session;
