// types.h: parses types, and the declarations of types and effects after their keyword.
#pragma once

#include "frontend/eff/syntax/cursor.h"

TypeExpr *eff_parse_type(Parser *p);
TypeDeclaration *eff_parse_type_declaration(Parser *p);
Effect *eff_parse_effect(Parser *p);
