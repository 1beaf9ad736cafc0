// step.h: the interpreter's registers, and the vocabulary in which instructions are written.
#pragma once

#include "vm/control.h"
#include "vm/interp/threader.h"
#include "vm/primitives/primitives.h"

// Every step is inlined into the dispatch loop, where these live in machine registers.
typedef struct {
    const int32_t *pc;
    Value *top; // of the current frame; it points at the return address
    Machine *m;
} Interp;

// Runs the instruction at `pc`, and returns whether control went anywhere but to the next one.
// `known` is the length of its first list, or ANY_LENGTH.
#define STEP(name) ALWAYS_INLINE bool step_##name(Interp *s, __attribute__((unused)) int known)
enum { ANY_LENGTH = -1 };

// Operand words are numbered from 0.
#define WORD(i) (s->pc[HANDLER_WORDS + (i)])
#define REG(i) (*(Value *)((char *)s->top + WORD(i)))
#define INT(i) as_int(REG(i))
#define LENGTH(i) (known == ANY_LENGTH ? WORD(i) : known)
#define HEAP (&s->m->runtime.heap)
#define UNROLLED _Pragma("GCC unroll 6")

ALWAYS_INLINE uint64_t wide(const Interp *s, int i) {
    uint64_t bits;
    memcpy(&bits, &WORD(i), sizeof bits);
    return bits;
}

ALWAYS_INLINE bool next(Interp *s, int operand_words) {
    s->pc += HANDLER_WORDS + operand_words;
    return false;
}

ALWAYS_INLINE const int32_t *label_at(const Interp *s, int i) {
    return (const int32_t *)((const char *)s->pc + WORD(i));
}

ALWAYS_INLINE bool jump(Interp *s, int label) {
    s->pc = label_at(s, label);
    return true;
}

ALWAYS_INLINE Value *below(Value *address, ptrdiff_t bytes) {
    return (Value *)((char *)address - bytes);
}

// Pushes the return address for the site at word `site`, and returns where it is.
ALWAYS_INLINE Value *push_return(Interp *s, int site) {
    Value *sp = below(s->top, WORD(site));
    *sp = (Value)&WORD(site + 2);
    return sp;
}

// Calls a primitive that may stop the program, leaving the frame where a report can find it.
ALWAYS_INLINE Value call_primitive(Interp *s, PrimitiveFunction *primitive, const Value *args,
                                   int site) {
    s->m->fiber->sp = push_return(s, site);
    return primitive(&s->m->runtime, args);
}
