// io.c: the Prelude's input and output, where a failure is fatal.
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <unistd.h>

#include "vm/primitives/channel.h"
#include "vm/primitives/decimal.h"
#include "vm/primitives/primitives.h"
#include "vm/primitives/stream.h"
#include "vm/primitives/text.h"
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

static Value check_output(Runtime *runtime, int error) {
    if (error == EPIPE) stop_for_closed_pipe(runtime);
    return check_standard(runtime, error, "write");
}

static Value check_write(Runtime *runtime, int error, const Channel *channel) {
    if (error == EPIPE && channel == &runtime->standard_channels[STDOUT_FILENO])
        stop_for_closed_pipe(runtime);
    return check(runtime, error, "write", channel_subject(channel), VALUE_UNIT);
}

static Value print(Runtime *runtime, const char *bytes, size_t length) {
    return check_output(runtime, stream_write(runtime, runtime->options.output, bytes, length));
}

static Value flush_output(Runtime *runtime) {
    return check_output(runtime, stream_flush(runtime->options.output));
}

PRIMITIVE(FLUSH) { return flush_output(runtime); }
PRIMITIVE(PRINT_STRING) {
    return print(runtime, as_string(args[0])->bytes, as_string(args[0])->length);
}

PRIMITIVE(PRINT_INT) {
    char line[LONGEST_DECIMAL + 1];
    line[LONGEST_DECIMAL] = '\n';
    const char *start = write_decimal(as_int(args[0]), line + LONGEST_DECIMAL);
    return print(runtime, start, (size_t)(line + sizeof line - start));
}

static Channel *standard_input(Runtime *runtime) {
    return &runtime->standard_channels[STDIN_FILENO];
}

static int next_input_unit(Runtime *runtime) {
    int unit;
    check_standard(runtime, text_read_unit(standard_input(runtime), stdin, &unit), "read");
    return unit;
}

// Those of <ctype.h> follow the locale.
static bool is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static bool is_digit(int c) { return c >= '0' && c <= '9'; }

// Also takes the rest of the line if that is blank, so that a `readLine` can follow.
PRIMITIVE(READ_INT) {
    flush_output(runtime);
    int c = next_input_unit(runtime);
    while (is_space(c)) c = next_input_unit(runtime);
    if (c == EOF) runtime_fail(runtime, "readInt: the input has ended");
    bool is_negative = c == '-';
    if (c == '-' || c == '+') c = next_input_unit(runtime);
    bool has_digits = is_digit(c);
    uint64_t magnitude = 0, largest = ((uint64_t)1 << 62) - !is_negative;
    for (; is_digit(c); c = next_input_unit(runtime)) {
        if (magnitude > (largest - (uint64_t)(c - '0')) / 10)
            runtime_fail(runtime, "readInt: the integer does not fit in 63 bits");
        magnitude = magnitude * 10 + (uint64_t)(c - '0');
    }
    if (!has_digits || (c != EOF && !is_space(c)))
        runtime_fail(runtime, "readInt: the input is not an integer");
    while (c == ' ' || c == '\t' || c == '\r') c = next_input_unit(runtime);
    if (c != '\n' && c != EOF) text_unread_unit(standard_input(runtime), stdin, c);
    return from_int(is_negative ? -(int64_t)magnitude : (int64_t)magnitude);
}

PRIMITIVE(READ_LINE) {
    flush_output(runtime);
    Value line;
    check_standard(runtime, text_read_line(runtime, standard_input(runtime), stdin, &line), "read");
    return line == VALUE_NONE ? value_of_text(runtime, "") : line;
}

PRIMITIVE(STDIN) { return from_object(standard_input(runtime)); }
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
    return check_write(runtime, channel_write(runtime, channel, as_string(args[1])), channel);
}

PRIMITIVE(CLOSE_OUT) {
    Channel *channel = as_channel(args[0]);
    return check_write(runtime, channel_close(channel), channel);
}

PRIMITIVE(CLOSE_IN) { return primitive_CLOSE_OUT(runtime, args); }
