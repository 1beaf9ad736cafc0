// code_space.h: memory for machine code. It is either writable or executable, never both.
#pragma once

#include "support/base.h"

typedef struct {
    uint8_t *start, *next, *end;
} Section;

// Fast paths lie together in the first section, their slow paths in the second, and the slow paths
// of those in the third. Each can reach the others with a 32-bit displacement.
enum { SECTION_COUNT = 3 };

typedef struct {
    Section sections[SECTION_COUNT];
} CodeSpace;

// Returns false if the system refuses executable memory. The space starts writable.
bool code_space_open(CodeSpace *space);
void code_space_close(CodeSpace *space);

void code_space_make_writable(const CodeSpace *space);
void code_space_make_executable(const CodeSpace *space);
