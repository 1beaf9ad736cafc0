// escape.h: byte strings shown as string literals.
#pragma once

#include <stdio.h>

// Escapes quotes, backslashes and control characters. Bytes beyond ASCII stay as they are.
void print_quoted(FILE *out, const char *bytes, size_t length);
