#include "vm/primitives/stream.h"

#include <errno.h>
#include <poll.h>
#include <stdio_ext.h>
#include <sys/stat.h>

#include "support/os/output.h"

enum { FIRST_READ_CAPACITY = 4096 };

// The result of `fwrite` will not do: it hides a failure to flush a line-buffered stream.
int stream_take_error(FILE *stream) {
    if (!ferror_unlocked(stream)) return 0;
    int error = errno ? errno : EIO;
    __fpurge(stream);
    clearerr_unlocked(stream);
    return error;
}

int stream_write(Runtime *runtime, FILE *stream, const char *bytes, size_t length) {
    if (length == 0) return 0;
    if (stream == stderr) runtime->stderr_is_mid_line = bytes[length - 1] != '\n';
    interrupts_defer(); // so that the output does not end in the middle of these bytes
    fwrite_unlocked(bytes, 1, length, stream);
    interrupts_allow();
    return stream_take_error(stream);
}

int stream_flush(FILE *stream) {
    fflush(stream);
    return stream_take_error(stream);
}

void stop_for_closed_pipe(Runtime *runtime) {
    runtime->lost_output = true; // which sets the status
    runtime_exit(runtime, STATUS_OK);
}

bool stream_await_input(FILE *stream) {
    if (!ferror_unlocked(stream) || (errno != EAGAIN && errno != EINTR)) return false;
    clearerr_unlocked(stream);
    poll(&(struct pollfd){.fd = fileno(stream), .events = POLLIN}, 1, -1);
    return true;
}

String *string_resize(Runtime *runtime, String *text, size_t capacity) {
    String *resized = string_new(&runtime->heap, text->length, capacity);
    memcpy(resized->bytes, text->bytes, text->length);
    value_drop(&runtime->heap, from_object(text));
    return resized;
}

// Only a hint, since a file can grow and a pipe has no size.
static size_t bytes_left(FILE *stream) {
    struct stat status;
    off_t position = ftello(stream);
    if (position < 0 || fstat(fileno(stream), &status) != 0) return 0;
    return (size_t)MAX(status.st_size - position, 0);
}

int stream_read(Runtime *runtime, FILE *stream, size_t limit, Value *result) {
    String *text = string_new(&runtime->heap, 0, MIN(limit, (size_t)FIRST_READ_CAPACITY));
    while (!feof(stream)) { // which a large `fread` does not ask
        size_t room = text->capacity - text->length;
        text->length += fread_unlocked(text->bytes + text->length, 1, room, stream);
        if (stream_await_input(stream)) continue;
        if (text->length < text->capacity || text->length == limit) break;
        size_t wanted = MAX(2 * text->length, text->length + bytes_left(stream) + 1);
        text = string_resize(runtime, text, MIN(wanted, limit));
    }
    int error = stream_take_error(stream);
    if (text->length < text->capacity / 2) text = string_resize(runtime, text, text->length);
    *result = from_object(text);
    return error;
}
