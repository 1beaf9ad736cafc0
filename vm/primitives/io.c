// io.c: channels, the program's arguments, and the ways a program stops itself.
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "vm/primitives/primitives.h"

enum { TAG_CONS = 1, LARGEST_READ = 1 << 16 };

static _Noreturn void fail_to(Runtime *runtime, const char *action) {
    runtime_fail(runtime, "cannot %s: %s", action, strerror(errno));
}

static FILE *open_file_of(Runtime *runtime, Value channel) {
    FILE *file = ((Channel *)as_object(channel))->file;
    if (!file) runtime_fail(runtime, "the channel is closed");
    return file;
}

static Value write_string(Runtime *runtime, FILE *file, Value text) {
    const String *string = as_string(text);
    if (string->length == 0) return VALUE_UNIT;
    if (file == stderr) runtime->stderr_is_mid_line = string->bytes[string->length - 1] != '\n';
    if (fwrite_unlocked(string->bytes, 1, string->length, file) != string->length)
        fail_to(runtime, "write");
    return VALUE_UNIT;
}

static void flush_output(Runtime *runtime) {
    if (fflush(runtime->options.output) != 0) fail_to(runtime, "write");
}

PRIMITIVE(FLUSH) {
    flush_output(runtime);
    return VALUE_UNIT;
}

PRIMITIVE(PRINT_INT) {
    if (fprintf(runtime->options.output, "%" PRId64 "\n", as_int(args[0])) < 0)
        fail_to(runtime, "write");
    return VALUE_UNIT;
}

PRIMITIVE(PRINT_STRING) { return write_string(runtime, runtime->options.output, args[0]); }
PRIMITIVE(OUTPUT) { return write_string(runtime, open_file_of(runtime, args[0]), args[1]); }

// Also takes the rest of the line if that is blank, so that a `readLine` can follow.
PRIMITIVE(READ_INT) {
    flush_output(runtime);
    int c = getchar();
    while (isspace(c)) c = getchar();
    if (c == EOF) runtime_fail(runtime, "readInt: the input has ended");
    bool is_negative = c == '-';
    if (c == '-' || c == '+') c = getchar();
    bool has_digits = isdigit(c);
    uint64_t magnitude = 0, largest = ((uint64_t)1 << 62) - !is_negative;
    for (; isdigit(c); c = getchar()) {
        if (magnitude > (largest - (uint64_t)(c - '0')) / 10)
            runtime_fail(runtime, "readInt: the integer does not fit in 63 bits");
        magnitude = magnitude * 10 + (uint64_t)(c - '0');
    }
    if (!has_digits || (c != EOF && !isspace(c)))
        runtime_fail(runtime, "readInt: the input is not an integer");
    while (c == ' ' || c == '\t' || c == '\r') c = getchar();
    if (c != '\n' && c != EOF) ungetc(c, stdin);
    return from_int(is_negative ? -(int64_t)magnitude : (int64_t)magnitude);
}

PRIMITIVE(READ_LINE) {
    flush_output(runtime);
    String *line = string_new(&runtime->heap, 0, 40);
    for (int c; (c = getchar_unlocked()) != EOF && c != '\n';) {
        if (line->length == line->capacity) {
            String *longer = string_new(&runtime->heap, line->length, 2 * line->length);
            memcpy(longer->bytes, line->bytes, line->length);
            value_drop(&runtime->heap, from_object(line));
            line = longer;
        }
        line->bytes[line->length++] = (char)c;
    }
    if (ferror(stdin)) fail_to(runtime, "read");
    return from_object(line);
}

PRIMITIVE(INPUT) {
    FILE *file = open_file_of(runtime, args[0]);
    if (as_int(args[1]) < 0) runtime_fail(runtime, "cannot read a negative number of bytes");
    if (file == stdin) flush_output(runtime);
    char buffer[LARGEST_READ];
    size_t length = fread(buffer, 1, MIN((size_t)as_int(args[1]), sizeof buffer), file);
    if (ferror(file)) fail_to(runtime, "read");
    return string_from(&runtime->heap, buffer, length);
}

PRIMITIVE(STDIN) { return from_object(&runtime->standard_channels[0]); }
PRIMITIVE(STDOUT) { return from_object(&runtime->standard_channels[1]); }
PRIMITIVE(STDERR) { return from_object(&runtime->standard_channels[2]); }

static void close_forgotten(Runtime *runtime, Resource *resource) {
    FILE *file = ((Channel *)resource)->file;
    if (!file || fclose(file) == 0) return;
    fprintf(stderr, "error: cannot write a file that was left open: %s\n", strerror(errno));
    runtime->lost_output = true;
}

static Value open_channel(Runtime *runtime, const String *name, const char *mode) {
    char path[PATH_MAX];
    if (name->length >= sizeof path || memchr(name->bytes, 0, name->length))
        runtime_fail(runtime, "cannot open a file: its name is too long or holds a NUL byte");
    memcpy(path, name->bytes, name->length);
    path[name->length] = 0;
    FILE *file = fopen(path, mode);
    if (!file) runtime_fail(runtime, "cannot open '%s': %s", path, strerror(errno));
    Channel *channel = resource_new(runtime, sizeof *channel, close_forgotten);
    channel->file = file;
    return from_object(channel);
}

PRIMITIVE(OPEN_IN) { return open_channel(runtime, as_string(args[0]), "rbe"); }
PRIMITIVE(OPEN_OUT) { return open_channel(runtime, as_string(args[0]), "wbe"); }
PRIMITIVE(OPEN_APPEND) { return open_channel(runtime, as_string(args[0]), "abe"); }

// The standard streams stay open underneath, for the VM's own messages.
PRIMITIVE(CLOSE_OUT) {
    Channel *channel = (Channel *)as_object(args[0]);
    FILE *file = channel->file;
    channel->file = NULL;
    if (!file || file == stdin) return VALUE_UNIT;
    bool is_standard = file == runtime->options.output || file == stderr;
    if ((is_standard ? fflush(file) : fclose(file)) != 0) fail_to(runtime, "write");
    return VALUE_UNIT;
}

PRIMITIVE(CLOSE_IN) { return primitive_CLOSE_OUT(runtime, args); }

// Draws again from the last, partial run of `bound` numbers, which would favour small results.
PRIMITIVE(RANDOM_BELOW) {
    uint64_t bound = (uint64_t)MAX(as_int(args[0]), 1), bits;
    do
        if (getentropy(&bits, sizeof bits) != 0) fail_to(runtime, "draw a random number");
    while (bits >= UINT64_MAX - UINT64_MAX % bound);
    return from_int((int64_t)(bits % bound));
}

PRIMITIVE(ARGUMENTS) {
    Value list = VALUE_UNIT;
    for (int i = runtime->options.argument_count; i-- > 0;) {
        const char *argument = runtime->options.arguments[i];
        Object *cell = object_new(&runtime->heap, TAG_CONS, 2);
        cell->fields[0] = string_from(&runtime->heap, argument, strlen(argument));
        cell->fields[1] = list;
        list = from_object(cell);
    }
    return list;
}

PRIMITIVE(EXIT) { runtime_exit(runtime, (int)(as_int(args[0]) & 0xFF)); }

PRIMITIVE(FAIL) {
    const String *message = as_string(args[0]);
    runtime_fail(runtime, "%.*s", (int)MIN(message->length, sizeof runtime->message),
                 message->bytes);
}

PRIMITIVE(RAISE) {
    fputs("Runtime error raised: ", runtime->options.output);
    write_string(runtime, runtime->options.output, args[0]);
    runtime_exit(runtime, STATUS_RAISED);
}

PRIMITIVE(ASSERT_FALSE) {
    fflush(runtime->options.output);
    fputs("Assertion failed: ", stderr);
    runtime->stderr_is_mid_line = true;
    write_string(runtime, stderr, args[0]);
    runtime_exit(runtime, STATUS_ASSERTION);
}
