// stops.c: the ways in which a program stops itself.
#include <errno.h>
#include <unistd.h>

#include "vm/primitives/primitives.h"
#include "vm/primitives/stream.h"

PRIMITIVE(EXIT) { runtime_exit(runtime, (int)(as_int(args[0]) & 0xFF)); }

PRIMITIVE(EXIT_WITH_BACKTRACE) { runtime_exit_with_backtrace(runtime, (int)as_int(args[0])); }

// A program that was told of a closed pipe may pass that failure on, as `Failure.orStop` does.
PRIMITIVE(FAIL) {
    static const char lost_output[] = "cannot write '<stdout>'";
    const String *message = as_string(args[0]);
    if (runtime->standard_channels[STDOUT_FILENO].write_error == EPIPE &&
        memmem(message->bytes, message->length, lost_output, strlen(lost_output)))
        stop_for_closed_pipe(runtime);
    runtime_fail_with(runtime, message);
}

PRIMITIVE(RAISE) {
    fputs("Runtime error raised: ", runtime->options.output);
    primitive_PRINT_STRING(runtime, args);
    // The message has no line end, and the backtrace may follow it in the same place.
    runtime->stderr_is_mid_line |= errors_follow_output();
    runtime_exit_with_backtrace(runtime, STATUS_RAISED);
}

PRIMITIVE(ASSERT_FALSE) {
    fflush(runtime->options.output);
    fputs("Assertion failed: ", stderr);
    runtime->stderr_is_mid_line = true;
    stream_write(runtime, stderr, as_string(args[0])->bytes, as_string(args[0])->length);
    runtime_exit_with_backtrace(runtime, STATUS_ASSERTION);
}
