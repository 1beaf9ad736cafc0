// parser.h: from Helium source text to its syntax tree, in time linear in the text.
#pragma once

#include "frontend/frontend.h"
#include "frontend/helium/syntax/ast.h"

// These build the tree in the context's arena. After a syntax error they go on at the next
// top-level definition, so as to report every independent error, and finally return NULL.
// They check the grammar only: a name that is given twice, for example, is left to the checker.
SyntaxFile *parse_source(FrontendContext *context, const Source *source);
SyntaxFile *parse_interface(FrontendContext *context, const Source *source);
