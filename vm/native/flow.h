// flow.h: the control and data flow of one bytecode function, for any code generator.
#pragma once

#include "vm/bytecode.h"

typedef const uint64_t *RegisterSet; // a bit for each bytecode register

// What happens on the way round a loop.
typedef struct {
    uint64_t *read, *written;
    bool has_call;
} Loop;

typedef struct {
    Instruction instruction;
    uint32_t at; // its index in the code
    uint64_t *live_in, *live_out;
    uint32_t jump_count;  // of jumps to it
    uint32_t entry_count; // those, and falling in from above
    uint32_t back_jump_count;
    uint32_t loop_end; // the step after the last jump back to it; 0 if there is none
    Loop *loop;
} FlowStep;

typedef struct {
    const Module *module;
    VEC(FlowStep) steps;
    uint32_t *step_at; // by index of a word
    uint32_t set_words;
} Flow;

Flow flow_of(Arena *arena, const Module *module, const Function *function);

static inline bool set_has(RegisterSet set, int32_t number) {
    return set[number / 64] >> number % 64 & 1;
}

// The first member from `number` on, or -1.
int32_t set_next(const Flow *flow, RegisterSet set, int32_t number);

#define each_in_set(number, flow, set)                                                             \
    for (int32_t number = set_next(flow, set, 0); (number) >= 0;                                   \
         (number) = set_next(flow, set, (number) + 1))
