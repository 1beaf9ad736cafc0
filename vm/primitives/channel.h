// channel.h: a program's open files. Each function returns an error, as in outcome.h.
//
// A channel closes when its last reference goes, or at exit. If buffered bytes are lost then, that
// is said on standard error and the run fails. A write error that was returned is not said again,
// but every later write, flush or close returns it, so that a file with a gap never seems whole.
#pragma once

#include "vm/primitives/outcome.h"

typedef enum { CHANNEL_READ, CHANNEL_WRITE, CHANNEL_APPEND } ChannelMode;

static inline Channel *as_channel(Value value) { return (Channel *)as_object(value); }

static inline Subject channel_subject(const Channel *channel) {
    return (Subject){channel->name, strlen(channel->name)};
}

// A function with a `result` sets it to a new value even on an error, so that it can be dropped.
int channel_open(Runtime *runtime, Value path, ChannelMode mode, Value *result);

// As in stream.h and text.h.
int channel_read(Runtime *runtime, Channel *channel, int64_t limit, Value *result);
int channel_read_line(Runtime *runtime, Channel *channel, Value *result);

int channel_write(Runtime *runtime, Channel *channel, const String *text);
int channel_flush(Channel *channel);

// Closes the channel even on an error. Closing it again does nothing.
int channel_close(Channel *channel);
