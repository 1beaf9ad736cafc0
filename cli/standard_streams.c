#include "cli/standard_streams.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/base.h"

// The next file, pipe or socket would otherwise become the stream, and libuv aborts on that.
static void occupy_closed_descriptors(void) {
    int descriptor;
    do descriptor = open("/", O_PATH | O_CLOEXEC);
    while (descriptor >= 0 && descriptor <= STDERR_FILENO);
    if (descriptor >= 0) close(descriptor);
}

void standard_streams_prepare(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    occupy_closed_descriptors();
}

int standard_streams_finish(int status) {
    int error = fflush(stdout) != 0 ? errno : 0; // an earlier failure has left no reason
    if (!ferror(stdout)) return status;
    fprintf(stderr, "error: cannot write to standard output%s%s\n", error ? ": " : "",
            error ? strerror(error) : "");
    return status == STATUS_OK ? STATUS_FATAL : status;
}
