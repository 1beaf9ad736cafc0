#include "vm/primitives/channel.h"

#include <fcntl.h>
#include <stdio_ext.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/os/output.h"
#include "vm/primitives/path.h"
#include "vm/primitives/stream.h"
#include "vm/primitives/text.h"

static const int open_flags[] = {
    [CHANNEL_READ] = O_RDONLY,
    [CHANNEL_WRITE] = O_WRONLY | O_CREAT | O_TRUNC,
    [CHANNEL_APPEND] = O_WRONLY | O_CREAT | O_APPEND,
};

static void close_forgotten(Runtime *runtime, Resource *resource) {
    Channel *channel = (Channel *)resource;
    bool was_reported = channel->write_error != 0;
    int error = channel_close(channel);
    if (error && !was_reported)
        runtime_report_loss(runtime, "cannot write '%s', which was left open: %s", channel->name,
                            error_reason(error));
}

static int open_stream(Channel *channel, ChannelMode mode) {
    int descriptor = open(channel->name, open_flags[mode] | O_CLOEXEC, DEFFILEMODE);
    if (descriptor < 0) return errno;
    struct stat status;
    bool is_directory = fstat(descriptor, &status) == 0 && S_ISDIR(status.st_mode);
    if (!is_directory)
        channel->file = mode == CHANNEL_READ ? fdopen(descriptor, "r") : output_open(descriptor);
    if (channel->file) return 0;
    int error = is_directory ? EISDIR : errno;
    close(descriptor);
    return error;
}

int channel_open(Runtime *runtime, Value path, ChannelMode mode, Value *result) {
    *result = VALUE_UNIT;
    char name[PATH_MAX];
    int error = path_from(path, name);
    if (error) return error;
    size_t name_size = strlen(name) + 1;
    Channel *channel = resource_new(runtime, sizeof *channel + name_size, close_forgotten);
    channel->name = memcpy(channel + 1, name, name_size);
    *result = from_object(channel);
    error = open_stream(channel, mode);
    if (!error) LIST_INSERT_HEAD(&runtime->open_channels, channel, link);
    return error;
}

int channel_read(Runtime *runtime, Channel *channel, int64_t limit, Value *result) {
    *result = VALUE_UNIT;
    if (!channel->file) return ERROR_CLOSED;
    if (limit > 0 && channel->text_form == TEXT_UNREAD) channel->text_form = TEXT_BYTES;
    return limit < 0 ? EINVAL : stream_read(runtime, channel->file, (size_t)limit, result);
}

int channel_read_line(Runtime *runtime, Channel *channel, Value *result) {
    *result = VALUE_UNIT;
    return channel->file ? text_read_line(runtime, channel, channel->file, result) : ERROR_CLOSED;
}

int channel_write(Runtime *runtime, Channel *channel, const String *text) {
    if (!channel->file) return ERROR_CLOSED;
    if (!channel->write_error)
        channel->write_error = stream_write(runtime, channel->file, text->bytes, text->length);
    return channel->write_error;
}

int channel_flush(Channel *channel) {
    if (!channel->file) return ERROR_CLOSED;
    if (!channel->write_error && __fwriting(channel->file))
        channel->write_error = stream_flush(channel->file);
    return channel->write_error;
}

// A standard stream stays open underneath, for the VM's own messages.
int channel_close(Channel *channel) {
    if (!channel->file) return 0;
    int error = channel_flush(channel);
    bool is_standard = !channel->resource.finalise;
    if (!is_standard) {
        LIST_REMOVE(channel, link);
        if (fclose(channel->file) != 0 && !error) error = errno;
    }
    channel->file = NULL;
    return error;
}
