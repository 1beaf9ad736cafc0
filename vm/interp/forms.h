// forms.h: the interpreter's handlers: one for each opcode, and faster ones for common cases.
#pragma once

#include "vm/opcodes.h"

// An opcode whose list has a known length.
#define SIZED_2_TO_4(X, op) X(op, 2) X(op, 3) X(op, 4)
#define SIZED_1_TO_4(X, op) X(op, 1) SIZED_2_TO_4(X, op)
#define SIZED_1_TO_6(X, op) SIZED_1_TO_4(X, op) X(op, 5) X(op, 6)
#define SIZED_FORMS(X)                                                                             \
    SIZED_1_TO_6(X, NEW)                                                                           \
    SIZED_1_TO_4(X, CLOSURE)                                                                       \
    SIZED_1_TO_6(X, UNPACK)                                                                        \
    SIZED_1_TO_6(X, RECLAIM)                                                                       \
    SIZED_1_TO_6(X, REBUILD)                                                                       \
    SIZED_1_TO_6(X, CALL)                                                                          \
    SIZED_1_TO_6(X, CALL_SEVERAL)                                                                  \
    SIZED_2_TO_4(X, RETURN_SEVERAL)                                                                \
    SIZED_1_TO_6(X, TAIL_CALL)                                                                     \
    SIZED_1_TO_4(X, APPLY)                                                                         \
    SIZED_1_TO_4(X, TAIL_APPLY)                                                                    \
    SIZED_1_TO_4(X, PERFORM)                                                                       \
    SIZED_1_TO_4(X, TAIL_PERFORM)                                                                  \
    SIZED_1_TO_4(X, CAPTURE)

// What only threaded code has: the returns to a mark, to a link and from the program, and the
// counters and checks that precede an instruction when they are wanted.
#define PRIVATE_FORMS(X) X(LEAVE) X(THAW) X(COUNT_ALLOCATION) X(COUNT_REUSE) X(CHECK_SHAPES)

// Superinstructions: two forms that run with one dispatch. The second keeps its own handler word,
// so a jump to it still works.
// They are the pairs that run most often in bench/ and examples/, and their close kin.
// clang-format off
#define FUSED_FORMS(X)                                                                             \
    X(ADD, ADD) X(ADD, ADDI) X(ADD, INT) X(ADD, JEQ) X(ADD, JNE) X(ADD, JUMP) X(ADD, MODI)         \
    X(ADD, MOVE) X(ADD, RETURN)                                                                    \
    X(ADDI, ADDI) X(ADDI, CALL_1) X(ADDI, CALL_2) X(ADDI, CALL_3) X(ADDI, INT) X(ADDI, ITEM)       \
    X(ADDI, JEQ) X(ADDI, JEQI) X(ADDI, JGEI) X(ADDI, JIMM) X(ADDI, JLE) X(ADDI, JLT)               \
    X(ADDI, JLTI) X(ADDI, JNE) X(ADDI, JNEI) X(ADDI, JPTR) X(ADDI, JUMP) X(ADDI, MOVE)             \
    X(BYTE, JLTI)                                                                                  \
    X(DROP_PTR, RETURN) X(DROP_PTR, UNPACK_2)                                                      \
    X(DUP, CALL_3) X(DUP, SET_SLOT)                                                                \
    X(DUP_PTR, CALL_2) X(DUP_PTR, INT)                                                             \
    X(FADD, FADD)                                                                                  \
    X(FCONST, FMUL)                                                                                \
    X(FIELD, ADDI) X(FIELD, CALL_1) X(FIELD, CALL_2) X(FIELD, DROP_PTR) X(FIELD, DUP)              \
    X(FIELD, FIELD) X(FIELD, JEQ) X(FIELD, JEQI) X(FIELD, JIMM) X(FIELD, JLE) X(FIELD, JNEI)       \
    X(FIELD, JPTR) X(FIELD, JUMP) X(FIELD, RECLAIM_2) X(FIELD, UNPACK_1) X(FIELD, UNPACK_2)        \
    X(FIELD, UNPACK_3)                                                                             \
    X(FILL, MOVE) X(FILL, RETURN)                                                                  \
    X(FMUL, FADD) X(FMUL, FMUL)                                                                    \
    X(FSUB, UNBOX)                                                                                 \
    X(GET_GLOBAL, JLE)                                                                             \
    X(HOLE, JEQI)                                                                                  \
    X(INT, APPLY_2) X(INT, CALL_1) X(INT, CALL_2) X(INT, FILL) X(INT, INT) X(INT, JEQI)            \
    X(INT, JIMM) X(INT, JUMP) X(INT, MOVE) X(INT, NEW_2) X(INT, REBUILD_2) X(INT, RETURN)          \
    X(ITEM, ADD) X(ITEM, JLE)                                                                      \
    X(JEQ, ADD) X(JEQ, FIELD) X(JEQ, SUB)                                                          \
    X(JEQI, ADDI) X(JEQI, FIELD) X(JEQI, FILL) X(JEQI, INT) X(JEQI, JEQI) X(JEQI, SLOT)            \
    X(JGEI, MULI)                                                                                  \
    X(JIMM, FIELD) X(JIMM, JTAG) X(JIMM, SWITCH_TAG)                                               \
    X(JLE, ADDI) X(JLE, BYTE) X(JLE, UPDATE)                                                       \
    X(JLT, ADDI) X(JLT, JNEI) X(JLT, JUMP)                                                         \
    X(JLTI, ADDI)                                                                                  \
    X(JNEI, ADDI) X(JNEI, INT) X(JNEI, JNEI)                                                       \
    X(JNTAG, FIELD)                                                                                \
    X(JPTR, JUMP)                                                                                  \
    X(JTAG, FIELD) X(JTAG, JNTAG) X(JTAG, JTAG)                                                    \
    X(LENGTH, JLE)                                                                                 \
    X(LSRI, XOR)                                                                                   \
    X(MOD, JEQI)                                                                                   \
    X(MODI, RETURN)                                                                                \
    X(MOVE, ADD) X(MOVE, INT) X(MOVE, JIMM) X(MOVE, JLT) X(MOVE, JLTI) X(MOVE, JNEI)               \
    X(MOVE, JPTR) X(MOVE, JUMP) X(MOVE, MOVE)                                                      \
    X(MUL, ADD) X(MUL, JUMP) X(MUL, RETURN)                                                        \
    X(MULI, ADD) X(MULI, MODI) X(MULI, SUB)                                                        \
    X(NEW_2, HOLE) X(NEW_2, RETURN)                                                                \
    X(REBUILD_2, HOLE) X(REBUILD_2, MOVE) X(REBUILD_2, RETURN)                                     \
    X(RECLAIM_2, FIELD) X(RECLAIM_2, INT) X(RECLAIM_2, REBUILD_2)                                  \
    X(SET_SLOT, FIELD)                                                                             \
    X(SLOT, JEQI) X(SLOT, MOD) X(SLOT, TAIL_PERFORM_2)                                             \
    X(SUB, ADDI) X(SUB, ITEM) X(SUB, JEQ)                                                          \
    X(UNBOX, DROP) X(UNBOX, FSUB) X(UNBOX, UNBOX)                                              \
    X(UNPACK_2, ADD) X(UNPACK_2, FIELD) X(UNPACK_2, JIMM)                                          \
    X(UNPACK_3, DUP)                                                                               \
    X(UPDATE, MOVE)                                                                                \
    X(XOR, CONST)
// clang-format on

#define AS_PLAIN(name, ...) FORM_##name,
#define AS_PRIVATE(name) FORM_##name,
#define AS_SIZED(name, count) FORM_##name##_##count,
#define AS_FUSED(first, second) FORM_##first##_THEN_##second,
// The plain forms come first, so an opcode is also its own form.
typedef enum {
    OPCODES(AS_PLAIN) PRIVATE_FORMS(AS_PRIVATE) SIZED_FORMS(AS_SIZED) FUSED_FORMS(AS_FUSED)
        FORM_HALT,
    FORM_COUNT
} Form;
#undef AS_PLAIN
#undef AS_PRIVATE
#undef AS_SIZED
#undef AS_FUSED
