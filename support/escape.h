// escape.h: byte strings shown as string literals.
#pragma once

#include <stdio.h>

void print_quoted(FILE *out, const char *bytes, size_t length);
