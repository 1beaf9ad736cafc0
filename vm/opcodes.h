// opcodes.h: the instruction set. The enum, the loader's checks, the disassembler and both
// engines' decoding follow from these rows. A change here needs a new FORMAT_VERSION; rows are
// added at the end, so that the code of older formats still runs.
//
// An instruction is its opcode and then one 32-bit word for each letter:
//
//     d  a register that it writes, after it has read all others
//     u  a register that it reads          o  a register whose reference it takes over
//     i  an integer                        k  a constant
//     l  a label                           g  a global
//     f  a function to run                 c  a function to be a closure's code
//     p  a primitive                       y  a handler's layout
//     s  a site: a source position, and what the frame owns meanwhile
//
// A capital letter is a list of those: a count, then the items. In the comments the operands are
// A, B, C, D.
//
// Results. Each function has a fixed number of them. One that has from 2 to MOST_RESULTS is reached
// only by CALL_SEVERAL, or by TAIL_CALL from one that has as many. Registers have no types, so an
// unboxed float is passed and returned as its bits, by direct calls alone.
#pragma once

#define OPCODES(X)                                                                                 \
    X(MOVE, "du", NEXT)                                                                            \
    X(INT, "di", NEXT)                                                                             \
    X(CONST, "dk", NEXT)                                                                           \
    X(GET_GLOBAL, "dg", NEXT)                                                                      \
    X(SET_GLOBAL, "go", NEXT)                                                                      \
    /* A = B op C */                                                                               \
    X(ADD, "duu", NEXT)                                                                            \
    X(SUB, "duu", NEXT)                                                                            \
    X(MUL, "duu", NEXT)                                                                            \
    X(DIV, "duus", NEXT)                                                                           \
    X(MOD, "duus", NEXT)                                                                           \
    X(AND, "duu", NEXT)                                                                            \
    X(OR, "duu", NEXT)                                                                             \
    X(XOR, "duu", NEXT)                                                                            \
    X(LSL, "duu", NEXT)                                                                            \
    X(LSR, "duu", NEXT)                                                                            \
    X(ASR, "duu", NEXT)                                                                            \
    X(EQ, "duu", NEXT)                                                                             \
    X(NE, "duu", NEXT)                                                                             \
    X(LT, "duu", NEXT)                                                                             \
    X(LE, "duu", NEXT)                                                                             \
    X(ADDI, "dui", NEXT)                                                                           \
    X(MULI, "dui", NEXT)                                                                           \
    X(DIVI, "dui", NEXT) /* C is at least 2, here and in MODI */                                   \
    X(MODI, "dui", NEXT)                                                                           \
    X(ANDI, "dui", NEXT)                                                                           \
    X(LSLI, "dui", NEXT) /* C is from 0 to 62, in all three shifts */                              \
    X(LSRI, "dui", NEXT)                                                                           \
    X(ASRI, "dui", NEXT)                                                                           \
    /* Unboxed floats */                                                                           \
    X(FCONST, "dk", NEXT)                                                                          \
    X(FADD, "duu", NEXT)                                                                           \
    X(FSUB, "duu", NEXT)                                                                           \
    X(FMUL, "duu", NEXT)                                                                           \
    X(FDIV, "duu", NEXT)                                                                           \
    X(FSQRT, "du", NEXT)                                                                           \
    X(FEQ, "duu", NEXT)                                                                            \
    X(FLT, "duu", NEXT)                                                                            \
    X(FLE, "duu", NEXT)                                                                            \
    X(FINT, "du", NEXT)  /* A = the integer B */                                                   \
    X(BOX, "du", NEXT)   /* A = the float B, always as an object */                                \
    X(UNBOX, "du", NEXT) /* B is packed or boxed */                                                \
    /* Go to the label if A op B */                                                                \
    X(JEQ, "uul", NEXT)                                                                            \
    X(JNE, "uul", NEXT)                                                                            \
    X(JLT, "uul", NEXT)                                                                            \
    X(JLE, "uul", NEXT)                                                                            \
    X(JEQI, "uil", NEXT)                                                                           \
    X(JNEI, "uil", NEXT)                                                                           \
    X(JLTI, "uil", NEXT)                                                                           \
    X(JGEI, "uil", NEXT)                                                                           \
    X(JTAG, "uil", NEXT)  /* if the object A has tag B */                                          \
    X(JNTAG, "uil", NEXT) /* if it has not */                                                      \
    X(JIMM, "ul", NEXT)   /* if A is an immediate */                                               \
    X(JPTR, "ul", NEXT)   /* if it is not */                                                       \
    X(JUMP, "l", ENDS)                                                                             \
    X(SWITCH, "ulL", ENDS)     /* to label A of C, or to B if there is none */                     \
    X(SWITCH_TAG, "ulL", ENDS) /* the same, by the tag of the object A */                          \
    X(TRAP, "", ENDS)          /* never reached */                                                 \
    /* Objects */                                                                                  \
    X(NEW, "iOd", NEXT)      /* C = an object with tag A and fields B */                           \
    X(CLOSURE, "cOd", NEXT)  /* C = a closure of A over B */                                       \
    X(FIELD, "dui", NEXT)    /* A = field C of B */                                                \
    X(HOLE, "dui", NEXT)     /* A = the address of field C of B */                                 \
    X(FILL, "uo", NEXT)      /* the field at address A = B */                                      \
    X(ARITY, "du", NEXT)     /* A = the arity of the closure B */                                  \
    X(LENGTH, "du", NEXT)    /* A = the length of the string or array B */                         \
    X(BYTE, "duus", NEXT)    /* A = byte C of the string B */                                      \
    X(ITEM, "duus", NEXT)    /* A = item C of the array B, borrowed */                             \
    X(UPDATE, "douos", NEXT) /* A = the array B with item C set to D */                            \
    X(PRIMITIVE, "pUds", NEXT)                                                                     \
    /* Counting */                                                                                 \
    X(DUP, "u", NEXT)                                                                              \
    X(DUP_PTR, "u", NEXT)                                                                          \
    X(DROP, "o", NEXT)                                                                             \
    X(DROP_PTR, "o", NEXT)                                                                         \
    X(UNPACK, "oI", NEXT)    /* drop A, doing with each field as its FieldFate in B says */        \
    X(RECLAIM, "oId", NEXT)  /* the same, and C = A's cell, or a copy of it if A is shared */      \
    X(REBUILD, "oiOd", NEXT) /* D = the cell A with tag B and fields C; NO_REGISTER keeps one */   \
    X(FREE, "oi", NEXT)      /* the cell A, which has B fields */                                  \
    /* Calls. A closure follows its arguments; an instance comes before them. */                   \
    X(CALL, "fOds", NEXT)                                                                          \
    X(TAIL_CALL, "fO", ENDS)                                                                       \
    X(APPLY, "Ods", NEXT)                                                                          \
    X(TAIL_APPLY, "O", ENDS)                                                                       \
    X(RETURN, "o", ENDS)                                                                           \
    /* Handlers */                                                                                 \
    X(INSTANCE, "yOd", NEXT) /* C = an instance of A with slots B; ENTER follows */                \
    X(ENTER, "fOds", NEXT)   /* call A under the handler of the instance */                        \
    X(PERFORM, "iOds", NEXT) /* call clause A of the instance */                                   \
    X(TAIL_PERFORM, "iO", ENDS)                                                                    \
    X(SLOT, "dui", NEXT)     /* A = slot C of the instance B, borrowed */                          \
    X(SET_SLOT, "uio", NEXT) /* drop slot B of the instance A, and set it to C */                  \
    X(CAPTURE, "fOds", NEXT) /* run A outside the handler, on the resumption for the instance */   \
    X(ABORT, "fO", ENDS)     /* unwind past the handler and run A there */                         \
    X(RESUME, "oo", ENDS)    /* continue the resumption A with B */                                \
    X(FIND, "di", NEXT)      /* A = the nearest installed instance that has a clause B */          \
    /* Since format 2 */                                                                           \
    X(FIND_OUTSIDE, "dui", NEXT) /* the same for C, outside B's fiber; 0 if a copy hides it */     \
    /* Since format 3 */                                                                           \
    X(TAIL_ENTER, "fO", ENDS)                                                                      \
    /* Since format 4 */                                                                           \
    X(PEEK, "duu", NEXT)         /* as ITEM, but A = B itself if there is no such item */          \
    X(CHECK_INDEX, "duus", NEXT) /* fail as ITEM does unless B is an index below C; A = 0 */       \
    X(TAKE_SLOT, "dui", NEXT)    /* as SLOT, but A takes the reference, and the slot becomes 0 */  \
    /* Since format 5. See "Results" above. */                                                     \
    X(CALL_SEVERAL, "fODs", NEXT) /* as CALL, and C = its results, in different registers */       \
    X(RETURN_SEVERAL, "O", ENDS)                                                                   \
    X(PACK_FLOAT, "du", NEXT) /* A = the float B, packed if it can be and otherwise boxed */

#define AS_ENUM(name, ...) OP_##name,
typedef enum { OPCODES(AS_ENUM) OP_COUNT } Opcode;
#undef AS_ENUM

typedef enum {
    FIELD_DROPPED,
    FIELD_TAKEN,
    FIELD_TAKEN_PTR, // taken, and known to be an object
    FIELD_IMMEDIATE,
} FieldFate;

enum { NO_REGISTER = -1, NO_CLAUSE = -1 };
