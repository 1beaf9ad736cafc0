// text.h: input as text, in the forms that editors and spreadsheets save it.
//
// A byte-order mark at the start of a channel is skipped, and after UTF-16's the text is converted
// to UTF-8. A line ends with LF or CRLF, or with CR in a file that has no LF. Each function returns
// an error, as in stream.h. `stream` is the channel's, which the Prelude reads even if it is
// closed.
#pragma once

#include "vm/runtime.h"

// What a channel's `text_form` has been found to be.
typedef enum {
    TEXT_UNREAD,
    TEXT_BYTES,
    TEXT_BYTES_WITH_CR, // lines end with CR
    TEXT_UTF16_LITTLE,
    TEXT_UTF16_BIG,
} TextForm;

// Sets `*unit` to the next byte or UTF-16 code unit; to EOF at the end, and on an error.
int text_read_unit(Channel *channel, FILE *stream, int *unit);
void text_unread_unit(const Channel *channel, FILE *stream, int unit);

// The next line without its end, or VALUE_NONE if the stream has ended. Sets `*result` to a new
// value even on an error, so that it can always be dropped.
int text_read_line(Runtime *runtime, Channel *channel, FILE *stream, Value *result);
