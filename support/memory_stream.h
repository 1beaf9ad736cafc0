// memory_stream.h: a FILE whose text ends up in an arena.
// Writing never fails: running out of memory ends the process with a message.
#pragma once

#include <stdio.h>

#include "support/arena.h"

typedef struct {
    char *bytes;
    size_t length; // of the text, once the stream is closed
    size_t capacity;
    FILE *out;
} MemoryStream;

// Returns the file to write to. The stream must not move while it is open.
FILE *memory_stream_open(MemoryStream *stream);

// Returns the text, NUL-terminated.
char *memory_stream_close(MemoryStream *stream, Arena *arena);
