#include "cli/standard_streams.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "support/c_locale.h"
#include "support/os/output.h"

// The next file, pipe or socket would otherwise become the stream, and libuv aborts on that.
static void occupy_closed_descriptors(void) {
    int descriptor;
    do descriptor = open("/", O_PATH | O_CLOEXEC);
    while (descriptor >= 0 && descriptor <= STDERR_FILENO);
    if (descriptor >= 0) close(descriptor);
}

static void do_nothing(__attribute__((unused)) int number) {}

// A child inherits a signal that is ignored or blocked, but one that is caught has its default.
static void disarm(int number) {
    struct sigaction action = {.sa_handler = do_nothing, .sa_flags = SA_ONSTACK | SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
    sigaddset(&action.sa_mask, number);
    sigprocmask(SIG_UNBLOCK, &action.sa_mask, NULL);
}

void standard_streams_prepare(void) {
    disarm(SIGPIPE);
    disarm(SIGXFSZ);
    occupy_closed_descriptors();
    output_replace_standard_streams();
}

int standard_streams_finish(int status) {
    int error = fflush(stdout) != 0 ? errno : 0; // an earlier failure has left no reason
    if (!ferror(stdout)) return status;
    if (!output_is_closed_pipe(stdout))
        fprintf(stderr, "error: cannot write to standard output%s%s\n", error ? ": " : "",
                error ? c_strerror(error) : "");
    return status == STATUS_OK ? STATUS_FATAL : status;
}
