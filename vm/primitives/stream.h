// stream.h: strings to and from C streams. Each function returns an error, as in outcome.h.
//
// An error that is returned is the caller's to report: the stream forgets it, and the bytes that
// it could not write. One that is still on a stream at exit has therefore not been reported.
#pragma once

#include "vm/runtime.h"

int stream_write(Runtime *runtime, FILE *stream, const char *bytes, size_t length);
int stream_flush(FILE *stream);

// Ends the run, or the session, with STATUS_FATAL and no message: a reader of standard output that
// has gone, as `head` does, has had all that it wanted.
_Noreturn void stop_for_closed_pipe(Runtime *runtime);

// A string of `limit` bytes, or fewer if the stream ends. Sets `*result` to a new value even on an
// error, so that it can always be dropped.
int stream_read(Runtime *runtime, FILE *stream, size_t limit, Value *result);

// The rest is for other readers.

// If the last read failed only because it must be made again, waits for input and returns true.
bool stream_await_input(FILE *stream);

// The error of the last call on the stream.
int stream_take_error(FILE *stream);

// Consumes `text`, and returns a copy with that capacity.
String *string_resize(Runtime *runtime, String *text, size_t capacity);
