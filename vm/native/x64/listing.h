// listing.h: machine code as text.
#pragma once

#include <stdio.h>

#include "vm/native/code_space.h"

// Prints the instructions from `start` up to `end`, with addresses relative to the code space.
void list_code(const CodeSpace *space, const uint8_t *start, const uint8_t *end, FILE *out);
