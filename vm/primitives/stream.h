// stream.h: strings to and from C streams. Each function returns an error, as in outcome.h.
//
// An error that is returned is the caller's to report: the stream forgets it, and the bytes that
// it could not write. One that is still on a stream at exit has therefore not been reported.
#pragma once

#include "vm/runtime.h"

int stream_write(Runtime *runtime, FILE *stream, const char *bytes, size_t length);
int stream_flush(FILE *stream);

// Sets `*byte` to EOF if the stream has ended, and on an error.
int stream_read_byte(FILE *stream, int *byte);

// These two set `*result` to a new value even on an error, so that it can always be dropped.

// A string of `limit` bytes, or fewer if the stream ends.
int stream_read(Runtime *runtime, FILE *stream, size_t limit, Value *result);

// The next line without its LF, or VALUE_NONE if the stream has ended.
int stream_read_line(Runtime *runtime, FILE *stream, Value *result);
