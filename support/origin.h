// origin.h: the kinds of origin that code has, in the compiler and in bytecode alike.
#pragma once

// An origin and a position in its code make a list of frames, innermost first. The numbers are
// stored in bytecode files.
typedef enum {
    ORIGIN_FUNCTION, // one frame, of the function `name`

    ORIGIN_INLINED, // the frames of `inner`, then those of `outer` at the origin's own position
    ORIGIN_HANDLED, // the same, with the handler `name` between them
} OriginKind;
