// code_space.h: memory for machine code. It is either writable or executable, never both.
#pragma once

#include "support/base.h"

typedef struct {
    uint8_t *start, *next, *end;
    uint8_t *sealed; // the pages below it are executable, and those from it on writable
} Section;

// Fast paths lie together in the first section, their slow paths in the second, and the slow paths
// of those in the third. Each can reach the others with a 32-bit displacement.
enum { SECTION_COUNT = 3 };

typedef struct {
    Section sections[SECTION_COUNT];
    uint8_t *reopened[32]; // sealed pages that are writable again for now
    uint32_t reopened_count;
} CodeSpace;

// Returns false if the system refuses executable memory. A shared space is for a process that forks
// again and again, and waits while its copy writes: private pages that were sealed in different
// copies stay separate mappings, each of which slows every later fork.
bool code_space_open(CodeSpace *space, bool is_shared);
void code_space_close(CodeSpace *space);

// Makes all that has been written executable. Writing goes on from the next page.
void code_space_seal(CodeSpace *space);

// Overwrites four bytes of code, sealed or not. It can run after the next sealing.
void code_space_patch(CodeSpace *space, uint8_t *at, int32_t word);
