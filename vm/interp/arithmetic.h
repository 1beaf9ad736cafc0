// arithmetic.h: the steps that move values, compute and branch. Integers stay tagged where the
// arithmetic allows it: with a = 2x + 1 and b = 2y + 1, the sum is a + b - 1.
#pragma once

#include <math.h>

#include "vm/interp/step.h"

#define ASSIGN(name, words, value)                                                                 \
    STEP(name) {                                                                                   \
        REG(0) = (value);                                                                          \
        return next(s, words);                                                                     \
    }

#define BRANCH(name, label, condition)                                                             \
    STEP(name) { return (condition) ? jump(s, label) : next(s, (label) + 1); }

#define SIGNED(i) ((int64_t)REG(i))
#define REAL(i) as_double(REG(i))
#define TAGGED(i) from_int(WORD(i))

ASSIGN(MOVE, 2, REG(1))
ASSIGN(INT, 2, TAGGED(1))
ASSIGN(CONST, 3, wide(s, 1))
ASSIGN(GET_GLOBAL, 3, *(Value *)wide(s, 1))

STEP(SET_GLOBAL) {
    *(Value *)wide(s, 0) = REG(2);
    return next(s, 3);
}

ASSIGN(ADD, 3, REG(1) + REG(2) - 1)
ASSIGN(SUB, 3, REG(1) - REG(2) + 1)
ASSIGN(MUL, 3, (REG(1) - 1) * (Value)INT(2) + 1)
ASSIGN(AND, 3, REG(1) & REG(2))
ASSIGN(OR, 3, REG(1) | REG(2))
ASSIGN(XOR, 3, (REG(1) ^ REG(2)) | 1)
ASSIGN(LSL, 3, (Value)INT(2) > 62 ? 1 : (REG(1) - 1) << INT(2) | 1)
ASSIGN(LSR, 3, (Value)INT(2) > 62 ? 1 : REG(1) >> INT(2) | 1)
ASSIGN(ASR, 3, (Value)(SIGNED(1) >> MIN((Value)INT(2), 63)) | 1)
ASSIGN(EQ, 3, from_int(REG(1) == REG(2)))
ASSIGN(NE, 3, from_int(REG(1) != REG(2)))
ASSIGN(LT, 3, from_int(SIGNED(1) < SIGNED(2)))
ASSIGN(LE, 3, from_int(SIGNED(1) <= SIGNED(2)))
ASSIGN(ADDI, 3, REG(1) + 2 * (Value)WORD(2))
ASSIGN(MULI, 3, (REG(1) - 1) * (Value)WORD(2) + 1)
ASSIGN(DIVI, 3, from_int(INT(1) / WORD(2)))
ASSIGN(MODI, 3, from_int(INT(1) % WORD(2)))
ASSIGN(ANDI, 3, REG(1) & TAGGED(2))
ASSIGN(LSLI, 3, (REG(1) - 1) << WORD(2) | 1)
ASSIGN(LSRI, 3, REG(1) >> WORD(2) | 1)
ASSIGN(ASRI, 3, (Value)(SIGNED(1) >> WORD(2)) | 1)

// The primitive reports a zero divisor.
#define DIVIDE(name, operator)                                                                     \
    ASSIGN(name, 5,                                                                                \
           LIKELY(INT(2) != 0)                                                                     \
               ? from_int(INT(1) operator INT(2))                                                  \
               : call_primitive(s, primitive_##name, (Value[]){REG(1), REG(2)}, 3))
DIVIDE(DIV, /)
DIVIDE(MOD, %)

ASSIGN(FCONST, 3, wide(s, 1))
ASSIGN(FADD, 3, from_double(REAL(1) + REAL(2)))
ASSIGN(FSUB, 3, from_double(REAL(1) - REAL(2)))
ASSIGN(FMUL, 3, from_double(REAL(1) * REAL(2)))
ASSIGN(FDIV, 3, from_double(REAL(1) / REAL(2)))
ASSIGN(FSQRT, 2, from_double(sqrt(REAL(1))))
ASSIGN(FEQ, 3, from_int(REAL(1) == REAL(2)))
ASSIGN(FLT, 3, from_int(REAL(1) < REAL(2)))
ASSIGN(FLE, 3, from_int(REAL(1) <= REAL(2)))
ASSIGN(FINT, 2, from_double((double)INT(1)))

BRANCH(JEQ, 2, REG(0) == REG(1))
BRANCH(JNE, 2, REG(0) != REG(1))
BRANCH(JLT, 2, SIGNED(0) < SIGNED(1))
BRANCH(JLE, 2, SIGNED(0) <= SIGNED(1))
BRANCH(JEQI, 2, REG(0) == TAGGED(1))
BRANCH(JNEI, 2, REG(0) != TAGGED(1))
BRANCH(JLTI, 2, INT(0) < WORD(1))
BRANCH(JGEI, 2, INT(0) >= WORD(1))
BRANCH(JTAG, 2, as_object(REG(0))->tag == WORD(1))
BRANCH(JNTAG, 2, as_object(REG(0))->tag != WORD(1))
BRANCH(JIMM, 1, !is_object(REG(0)))
BRANCH(JPTR, 1, is_object(REG(0)))

STEP(JUMP) { return jump(s, 0); }

ALWAYS_INLINE bool jump_by_table(Interp *s, uint64_t key) {
    return key < (uint64_t)WORD(2) ? jump(s, 3 + (int)key) : jump(s, 1);
}

STEP(SWITCH) { return jump_by_table(s, (uint64_t)INT(0)); }
STEP(SWITCH_TAG) { return jump_by_table(s, as_object(REG(0))->tag); }

STEP(TRAP) {
    (void)s;
    internal_error("the program reached code that was compiled as unreachable");
}
