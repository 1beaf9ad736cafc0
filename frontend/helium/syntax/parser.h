// parser.h: from Helium source text to its syntax tree, in time linear in the text.
#pragma once

#include "frontend/frontend.h"
#include "frontend/helium/syntax/ast.h"

// These build the tree in the context's arena. After a syntax error they go on at the next
// top-level definition, so as to report every independent error, and finally return NULL.
// They check the grammar only: a name that is given twice, for example, is left to the checker.
SyntaxFile *he_parse_source(FrontendContext *context, const Source *source);
SyntaxFile *he_parse_interface(FrontendContext *context, const Source *source);

// What is typed in a session: a source, or else one expression, and then the file is empty. Either
// may end in `;;`. `*expression` is NULL if there is none.
SyntaxFile *he_parse_command(FrontendContext *context, const Source *source, Expr **expression);
