// typedefs.h: parsing `data` and `signature` definitions.
#pragma once

#include "frontend/helium/syntax/cursor.h"

// One definition, or a group joined by `and` after `rec`. Fills all of `def` but its span.
void he_parse_typedefs(Parser *parser, Def *def);
