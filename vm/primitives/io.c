// io.c: the Prelude's input and output, where a failure is fatal.
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <unistd.h>

#include "vm/primitives/channel.h"
#include "vm/primitives/primitives.h"
#include "vm/primitives/stream.h"
#include "vm/primitives/values.h"

enum { LARGEST_READ = 1 << 16 };

static Value check(Runtime *runtime, int error, const char *action, Subject subject, Value result) {
    if (!error) return result;
    runtime_fail(runtime, "cannot %s '%.*s': %s", action, (int)MIN(subject.length, INT_MAX),
                 subject.bytes, error_reason(error));
}

static Value check_standard(Runtime *runtime, int error, const char *action) {
    if (error) runtime_fail(runtime, "cannot %s: %s", action, error_reason(error));
    return VALUE_UNIT;
}

static Value write_string(Runtime *runtime, FILE *file, Value text) {
    const String *string = as_string(text);
    int error = stream_write(runtime, file, string->bytes, string->length);
    return check_standard(runtime, error, "write");
}

static Value flush_output(Runtime *runtime) {
    return check_standard(runtime, stream_flush(runtime->options.output), "write");
}

PRIMITIVE(FLUSH) { return flush_output(runtime); }
PRIMITIVE(PRINT_STRING) { return write_string(runtime, runtime->options.output, args[0]); }

PRIMITIVE(PRINT_INT) {
    char line[sizeof "-4611686018427387904\n"];
    int length = snprintf(line, sizeof line, "%" PRId64 "\n", as_int(args[0]));
    int error = stream_write(runtime, runtime->options.output, line, (size_t)length);
    return check_standard(runtime, error, "write");
}

static int next_input_byte(Runtime *runtime) {
    int byte;
    check_standard(runtime, stream_read_byte(stdin, &byte), "read");
    return byte;
}

// Also takes the rest of the line if that is blank, so that a `readLine` can follow.
PRIMITIVE(READ_INT) {
    flush_output(runtime);
    int c = next_input_byte(runtime);
    while (isspace(c)) c = next_input_byte(runtime);
    if (c == EOF) runtime_fail(runtime, "readInt: the input has ended");
    bool is_negative = c == '-';
    if (c == '-' || c == '+') c = next_input_byte(runtime);
    bool has_digits = isdigit(c);
    uint64_t magnitude = 0, largest = ((uint64_t)1 << 62) - !is_negative;
    for (; isdigit(c); c = next_input_byte(runtime)) {
        if (magnitude > (largest - (uint64_t)(c - '0')) / 10)
            runtime_fail(runtime, "readInt: the integer does not fit in 63 bits");
        magnitude = magnitude * 10 + (uint64_t)(c - '0');
    }
    if (!has_digits || (c != EOF && !isspace(c)))
        runtime_fail(runtime, "readInt: the input is not an integer");
    while (c == ' ' || c == '\t' || c == '\r') c = next_input_byte(runtime);
    if (c != '\n' && c != EOF) ungetc(c, stdin);
    return from_int(is_negative ? -(int64_t)magnitude : (int64_t)magnitude);
}

PRIMITIVE(READ_LINE) {
    flush_output(runtime);
    Value line;
    check_standard(runtime, stream_read_line(runtime, stdin, &line), "read");
    return line == VALUE_NONE ? value_of_text(runtime, "") : line;
}

PRIMITIVE(STDIN) { return from_object(&runtime->standard_channels[STDIN_FILENO]); }
PRIMITIVE(STDOUT) { return from_object(&runtime->standard_channels[STDOUT_FILENO]); }
PRIMITIVE(STDERR) { return from_object(&runtime->standard_channels[STDERR_FILENO]); }

static Value open_channel(Runtime *runtime, Value path, ChannelMode mode) {
    Value channel;
    int error = channel_open(runtime, path, mode, &channel);
    return check(runtime, error, "open", subject_of(path), channel);
}

PRIMITIVE(OPEN_IN) { return open_channel(runtime, args[0], CHANNEL_READ); }
PRIMITIVE(OPEN_OUT) { return open_channel(runtime, args[0], CHANNEL_WRITE); }
PRIMITIVE(OPEN_APPEND) { return open_channel(runtime, args[0], CHANNEL_APPEND); }

PRIMITIVE(INPUT) {
    Channel *channel = as_channel(args[0]);
    if (as_int(args[1]) < 0) runtime_fail(runtime, "cannot read a negative number of bytes");
    if (channel->file == stdin) flush_output(runtime);
    Value bytes;
    int error = channel_read(runtime, channel, MIN(as_int(args[1]), LARGEST_READ), &bytes);
    return check(runtime, error, "read", channel_subject(channel), bytes);
}

PRIMITIVE(OUTPUT) {
    Channel *channel = as_channel(args[0]);
    int error = channel_write(runtime, channel, as_string(args[1]));
    return check(runtime, error, "write", channel_subject(channel), VALUE_UNIT);
}

PRIMITIVE(CLOSE_OUT) {
    Channel *channel = as_channel(args[0]);
    return check(runtime, channel_close(channel), "write", channel_subject(channel), VALUE_UNIT);
}

PRIMITIVE(CLOSE_IN) { return primitive_CLOSE_OUT(runtime, args); }
