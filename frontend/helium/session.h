// session.h: Helium, one command at a time.
#pragma once

#include "frontend/session.h"

extern const SessionLanguage helium_session;
