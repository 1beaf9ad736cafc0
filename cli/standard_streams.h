// standard_streams.h: makes every failure to use a standard stream an error that is reported.
#pragma once

// Comes before any file is opened. A write then fails rather than raising a signal, and a stream
// that the process started without keeps its descriptor, on which every read and write fails.
void standard_streams_prepare(void);

// Flushes standard output and reports any loss, which makes a failure of STATUS_OK. A closed pipe
// fails without a message. Returns the exit status.
int standard_streams_finish(int status);
