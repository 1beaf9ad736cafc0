#include "vm/primitives/text.h"

#include "support/utf8.h"
#include "vm/primitives/stream.h"
#include "vm/primitives/values.h"

enum { FIRST_LINE_CAPACITY = 40 };

// An error gives EOF, and stays on the stream.
static int next_byte(FILE *stream) {
    int byte;
    do byte = getc_unlocked(stream);
    while (UNLIKELY(byte == EOF) && stream_await_input(stream));
    return byte;
}

// glibc takes back any number of bytes.
static void unread(FILE *stream, const char *bytes, size_t length) {
    while (length > 0)
        if (ungetc((unsigned char)bytes[--length], stream) == EOF) checked_memory(NULL);
}

// Looks no further than the first byte that differs, since the next may not have been typed yet.
static bool skip_prefix(FILE *stream, const char *prefix) {
    for (size_t i = 0; prefix[i]; i++) {
        int byte = next_byte(stream);
        if (byte == (unsigned char)prefix[i]) continue;
        if (byte != EOF) ungetc(byte, stream);
        unread(stream, prefix, i);
        return false;
    }
    return true;
}

static TextForm skip_byte_order_mark(FILE *stream) {
    if (skip_prefix(stream, "\xFF\xFE")) return TEXT_UTF16_LITTLE;
    if (skip_prefix(stream, "\xFE\xFF")) return TEXT_UTF16_BIG;
    while (skip_prefix(stream, "\xEF\xBB\xBF")) continue; // some tools add one to one that is there
    return TEXT_BYTES;
}

static bool is_utf16(const Channel *channel) { return channel->text_form >= TEXT_UTF16_LITTLE; }

static int next_unit(Channel *channel, FILE *stream) {
    if (UNLIKELY(channel->text_form == TEXT_UNREAD))
        channel->text_form = skip_byte_order_mark(stream);
    int first = next_byte(stream);
    if (!is_utf16(channel) || first == EOF) return first;
    int second = next_byte(stream);
    if (second == EOF) return REPLACEMENT_CHARACTER;
    return channel->text_form == TEXT_UTF16_BIG ? first << 8 | second : second << 8 | first;
}

int text_read_unit(Channel *channel, FILE *stream, int *unit) {
    *unit = next_unit(channel, stream);
    return stream_take_error(stream);
}

void text_unread_unit(const Channel *channel, FILE *stream, int unit) {
    if (channel->text_form == TEXT_UTF16_LITTLE) ungetc(unit >> 8, stream);
    ungetc(unit & 0xFF, stream);
    if (channel->text_form == TEXT_UTF16_BIG) ungetc(unit >> 8, stream);
}

// Reads the second half of a surrogate pair, if `unit` is the first.
static uint32_t finish_code_point(Channel *channel, FILE *stream, int unit) {
    if ((unit & 0xF800) != 0xD800) return (uint32_t)unit;
    int low = unit < 0xDC00 ? next_unit(channel, stream) : EOF;
    if (low == EOF) return REPLACEMENT_CHARACTER;
    if ((low & 0xFC00) == 0xDC00)
        return (uint32_t)(0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF)));
    text_unread_unit(channel, stream, low);
    return REPLACEMENT_CHARACTER;
}

// `whole` is all of a file without LF. What follows its first CR goes back to the stream.
static void split_at_return(Channel *channel, FILE *stream, String *whole) {
    const char *end = memchr(whole->bytes, '\r', whole->length);
    if (!end) return;
    size_t length = (size_t)(end - whole->bytes);
    unread(stream, end + 1, whole->length - length - 1);
    whole->length = length;
    channel->text_form = TEXT_BYTES_WITH_CR;
}

int text_read_line(Runtime *runtime, Channel *channel, FILE *stream, Value *result) {
    *result = VALUE_NONE;
    bool is_first = channel->text_form == TEXT_UNREAD;
    int unit = next_unit(channel, stream);
    if (unit == EOF) return stream_take_error(stream);
    int line_end = channel->text_form == TEXT_BYTES_WITH_CR ? '\r' : '\n';
    String *line = string_new(&runtime->heap, 0, FIRST_LINE_CAPACITY);
    for (; unit != EOF && unit != line_end; unit = next_unit(channel, stream)) {
        if (line->capacity - line->length < UTF8_MAX_LENGTH)
            line = string_resize(runtime, line, 2 * line->capacity);
        if (is_utf16(channel))
            line->length +=
                utf8_encode(finish_code_point(channel, stream, unit), line->bytes + line->length);
        else
            line->bytes[line->length++] = (char)unit;
    }
    int error = stream_take_error(stream);
    if (is_first && unit == EOF && !error) split_at_return(channel, stream, line);
    if (line->length > 0 && line->bytes[line->length - 1] == '\r') line->length--;
    *result = from_object(line);
    return error;
}
