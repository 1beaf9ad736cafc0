// sizes.h: limits the size of types. One that is too large is refused before any command runs.
#pragma once

#include "frontend/eff/check/checker.h"

_Noreturn void eff_refuse_large_type(Checker *c, Span span);
void eff_limit_size(Checker *c, Span span, Type *type);
void eff_note_printed(Checker *c, Span span, Type *type);
void eff_limit_printed_sizes(Checker *c); // once no variable can be solved any more
