// code_space.h: memory for machine code. It is either writable or executable, never both.
#pragma once

#include "support/vec.h"

typedef struct {
    uint8_t *start, *next, *end;
    uint8_t *sealed; // the pages below it are executable, and those from it on writable
} Section;

// Fast paths lie together, away from their slow paths and from the constants and tables of both.
// Each section can reach the others with a 32-bit displacement.
enum { SECTION_HOT, SECTION_COLD, SECTION_DATA, SECTION_COUNT };

typedef struct {
    uint8_t *address;    // NULL until it is placed
    VEC(uint8_t *) uses; // the instructions that await it, marked as the target likes
} CodeLabel;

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

// Adds whole words to the data section, and returns their address. Without `bytes` they are for the
// caller to fill before the next sealing.
uint8_t *put_data(CodeSpace *space, const void *bytes, size_t size);

// Overwrites four bytes of code, sealed or not. It can run after the next sealing.
void code_space_patch(CodeSpace *space, uint8_t *at, int32_t word);
