// files.c: the contents of files. Every primitive here gives an outcome (outcome.h).
#include <unistd.h>

#include "support/replace_file.h"
#include "vm/primitives/channel.h"
#include "vm/primitives/path.h"
#include "vm/primitives/primitives.h"
#include "vm/primitives/stream.h"
#include "vm/primitives/values.h"

static Value open_file(Runtime *runtime, Value path, ChannelMode mode) {
    Value channel;
    int error = channel_open(runtime, path, mode, &channel);
    return outcome_of(runtime, error, "open", subject_of(path), channel);
}

PRIMITIVE(FILE_OPEN_IN) { return open_file(runtime, args[0], CHANNEL_READ); }
PRIMITIVE(FILE_OPEN_OUT) { return open_file(runtime, args[0], CHANNEL_WRITE); }
PRIMITIVE(FILE_OPEN_APPEND) { return open_file(runtime, args[0], CHANNEL_APPEND); }

static Value outcome_of_write(Runtime *runtime, int error, const Channel *channel) {
    return outcome_of(runtime, error, "write", channel_subject(channel), VALUE_UNIT);
}

PRIMITIVE(FILE_OUTPUT) {
    Channel *channel = as_channel(args[0]);
    return outcome_of_write(runtime, channel_write(runtime, channel, as_string(args[1])), channel);
}

PRIMITIVE(FILE_FLUSH) {
    return outcome_of_write(runtime, channel_flush(as_channel(args[0])), as_channel(args[0]));
}

PRIMITIVE(FILE_CLOSE) {
    return outcome_of_write(runtime, channel_close(as_channel(args[0])), as_channel(args[0]));
}

// A prompt is shown before the program waits for the answer.
static int flush_before_reading(Runtime *runtime, const Channel *channel) {
    if (channel->file != stdin) return 0;
    int error = stream_flush(runtime->options.output);
    if (error) runtime->standard_channels[STDOUT_FILENO].write_error = error;
    return error;
}

PRIMITIVE(FILE_INPUT) {
    Channel *channel = as_channel(args[0]);
    int error = flush_before_reading(runtime, channel);
    if (error) return outcome_of_write(runtime, error, &runtime->standard_channels[STDOUT_FILENO]);
    Value bytes;
    error = channel_read(runtime, channel, as_int(args[1]), &bytes);
    return outcome_of(runtime, error, "read", channel_subject(channel), bytes);
}

PRIMITIVE(FILE_INPUT_LINE) {
    Channel *channel = as_channel(args[0]);
    int error = flush_before_reading(runtime, channel);
    if (error) return outcome_of_write(runtime, error, &runtime->standard_channels[STDOUT_FILENO]);
    Value line;
    error = channel_read_line(runtime, channel, &line);
    if (line != VALUE_NONE) line = value_some(runtime, line);
    return outcome_of(runtime, error, "read", channel_subject(channel), line);
}

static Value replace(Runtime *runtime, const Value *args, Durability durability) {
    char path[PATH_MAX];
    const String *contents = as_string(args[1]);
    int error = path_from(args[0], path);
    // The directory's permission would suffice to replace a read-only file.
    if (!error && access(path, W_OK) != 0 && errno != ENOENT) error = errno;
    if (!error) error = replace_file(path, contents->bytes, contents->length, durability);
    return outcome_of(runtime, error, "write", subject_of(args[0]), VALUE_UNIT);
}

PRIMITIVE(FILE_REPLACE) { return replace(runtime, args, WRITE_CACHED); }
PRIMITIVE(FILE_REPLACE_SYNCED) { return replace(runtime, args, WRITE_SYNCED); }
