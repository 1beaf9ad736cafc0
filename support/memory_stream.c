// `open_memstream` will not do: when it cannot grow, it drops what is written and reports no error.
#include "support/memory_stream.h"

#include <stdlib.h>
#include <string.h>

static ssize_t append(void *cookie, const char *bytes, size_t count) {
    MemoryStream *stream = cookie;
    if (count > stream->capacity - stream->length) {
        stream->capacity = MAX(2 * stream->capacity, stream->length + count);
        stream->bytes = checked_memory(realloc(stream->bytes, stream->capacity));
    }
    memcpy(stream->bytes + stream->length, bytes, count);
    stream->length += count;
    return (ssize_t)count;
}

FILE *memory_stream_open(MemoryStream *stream) {
    FILE *out = checked_memory(fopencookie(stream, "w", (cookie_io_functions_t){.write = append}));
    *stream = (MemoryStream){.out = out};
    return out;
}

char *memory_stream_close(MemoryStream *stream, Arena *arena) {
    fclose(stream->out);
    char *text = arena_alloc(arena, stream->length + 1);
    if (stream->length) memcpy(text, stream->bytes, stream->length);
    free(stream->bytes);
    return text;
}
