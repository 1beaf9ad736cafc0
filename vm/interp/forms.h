// forms.h: the interpreter's handlers: one for each opcode, and faster ones for common cases.
#pragma once

#include "vm/opcodes.h"

// An opcode whose list has a known length.
#define SIZED_1_TO_4(X, op) X(op, 1) X(op, 2) X(op, 3) X(op, 4)
#define SIZED_1_TO_6(X, op) SIZED_1_TO_4(X, op) X(op, 5) X(op, 6)
#define SIZED_FORMS(X)                                                                             \
    SIZED_1_TO_6(X, NEW)                                                                           \
    SIZED_1_TO_4(X, CLOSURE)                                                                       \
    SIZED_1_TO_6(X, UNPACK)                                                                        \
    SIZED_1_TO_6(X, RECLAIM)                                                                       \
    SIZED_1_TO_6(X, REBUILD)                                                                       \
    SIZED_1_TO_6(X, CALL)                                                                          \
    SIZED_1_TO_6(X, TAIL_CALL)                                                                     \
    SIZED_1_TO_4(X, APPLY)                                                                         \
    SIZED_1_TO_4(X, TAIL_APPLY)                                                                    \
    SIZED_1_TO_4(X, PERFORM)                                                                       \
    SIZED_1_TO_4(X, TAIL_PERFORM)                                                                  \
    SIZED_1_TO_4(X, CAPTURE)

// What only threaded code has: the ends of a handler's body and of the program, and counters that
// precede an instruction when statistics are wanted.
#define PRIVATE_FORMS(X) X(LEAVE) X(COUNT_ALLOCATION) X(COUNT_REUSE)

// Superinstructions: two forms that run with one dispatch. The second keeps its own handler word,
// so a jump to it still works.
#define FUSED_FORMS(X)                                                                             \
    X(MOVE, MOVE)                                                                                  \
    X(MOVE, JUMP)                                                                                  \
    X(FIELD, FIELD)                                                                                \
    X(ADD, RETURN)                                                                                 \
    X(INT, RETURN)                                                                                 \
    X(ADDI, CALL_1)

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
