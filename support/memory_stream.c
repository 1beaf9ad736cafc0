#include "support/memory_stream.h"

#include <stdlib.h>

FILE *memory_stream_open(MemoryStream *stream) {
    *stream = (MemoryStream){0};
    return stream->out = checked_memory(open_memstream(&stream->bytes, &stream->length));
}

char *memory_stream_close(MemoryStream *stream, Arena *arena) {
    char *written = checked_memory(fclose(stream->out) == 0 ? stream->bytes : NULL);
    char *text = arena_copy(arena, written, stream->length + 1);
    free(written);
    return text;
}
