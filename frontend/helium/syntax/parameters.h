// parameters.h: parsing the three sorts of parameter list.
#pragma once

#include "frontend/helium/syntax/cursor.h"

// Those of a function: patterns, instances and implicit parameters. There may be none.
bool he_starts_parameter(const Token *token);
ParamList he_parse_parameters(Parser *parser);

// Those after the name in a `type`, `data` or `signature`, where a name of either case is a
// PARAM_VALUE and a pattern needs `(val p)`. There may be none.
ParamList he_parse_type_parameters(Parser *parser);

// The argument types of an arrow, a constructor or an operation: `{A : Type}, A, List A`.
ParamList he_parse_argument_types(Parser *parser);

// Whether a binder or `forall` is next, which can only be the start of argument types.
bool he_at_binding_argument(const Parser *parser);

// "`a" or "`a : S".
Param he_parse_instance_binding(Parser *parser);
