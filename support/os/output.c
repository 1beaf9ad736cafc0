// A signal handler may not call stdio, so it takes a stream's pending bytes from the two pointers
// that glibc's `putc` macro uses, and gives them to `write`. Those pointers tell the truth at every
// moment but during a write to the descriptor, when the signal is deferred.
#include "support/os/output.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <unistd.h>

#include "support/base.h"

enum { GRACE_SECONDS = 2 };

static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};

typedef struct Output {
    FILE *stream;
    int descriptor;
    int error;           // of the last write
    atomic_bool is_busy; // its bytes are on their way, and must not be sent again
    LIST_ENTRY(Output) link;
} Output;

// These are global because a signal handler is given nothing else.
static struct {
    LIST_HEAD(, Output) outputs;
    _Atomic pid_t owner; // 0 while interrupts are not caught
    pthread_t writer;
    atomic_int interrupt; // the first that arrived
} process;
static _Thread_local volatile sig_atomic_t deferrals;

int write_fully(int descriptor, const char *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t count = write(descriptor, bytes + done, length - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

// Interrupts

static void set_handler(int number, void handler(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_ONSTACK | SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void mask_signal(int how, int number) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    pthread_sigmask(how, &set, NULL);
}

static _Noreturn void die_by(int number) {
    set_handler(number, SIG_DFL);
    mask_signal(SIG_UNBLOCK, number);
    raise(number);
    _exit(128 + number); // the first process of a container is immune to its own signals
}

// The alarm starts this afresh if a write is stuck, and that stream is then passed over.
static _Noreturn void write_out_and_die(__attribute__((unused)) int number) {
    deferrals++;
    mask_signal(SIG_UNBLOCK, SIGALRM);
    alarm(GRACE_SECONDS);
    Output *output;
    LIST_FOREACH (output, &process.outputs, link) {
        if (atomic_exchange(&output->is_busy, true)) continue;
        const char *start = output->stream->_IO_write_base, *end = output->stream->_IO_write_ptr;
        if (start != end) write_fully(output->descriptor, start, (size_t)(end - start));
    }
    die_by(process.interrupt);
}

static bool is_writer(void) { return pthread_equal(pthread_self(), process.writer); }

// A second signal does not hurry the end, since `timeout` sends each one twice.
static void on_interrupt(int number) {
    if (getpid() != process.owner) die_by(number);
    int saved_errno = errno;
    if (atomic_compare_exchange_strong(&process.interrupt, &(int){0}, number)) {
        set_handler(SIGALRM, write_out_and_die);
        alarm(GRACE_SECONDS);
    }
    if (!is_writer())
        pthread_kill(process.writer, number);
    else if (deferrals == 0)
        write_out_and_die(number);
    errno = saved_errno;
}

void interrupts_catch(void) {
    process.writer = pthread_self();
    process.owner = getpid();
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) {
        struct sigaction old;
        if (sigaction(interrupts[i], NULL, &old) == 0 && old.sa_handler == SIG_DFL)
            set_handler(interrupts[i], on_interrupt);
    }
}

void interrupts_uncatch(void) {
    process.owner = 0;
    if (process.interrupt) write_out_and_die(process.interrupt);
}

void interrupts_mask(int how) {
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) mask_signal(how, interrupts[i]);
}

void interrupts_defer(void) {
    deferrals++;
    atomic_signal_fence(memory_order_seq_cst);
}

void interrupts_allow(void) {
    atomic_signal_fence(memory_order_seq_cst);
    if (--deferrals == 0 && UNLIKELY(process.interrupt) && is_writer())
        write_out_and_die(process.interrupt);
}

// Streams

static ssize_t write_output(void *cookie, const char *bytes, size_t length) {
    Output *output = cookie;
    interrupts_defer();
    output->is_busy = true;
    output->error = write_fully(output->descriptor, bytes, length);
    // stdio empties the buffer too, but only after a signal could have found it full.
    output->stream->_IO_write_ptr = output->stream->_IO_write_base;
    output->is_busy = false;
    interrupts_allow();
    return output->error ? 0 : (ssize_t)length;
}

static int seek_output(void *cookie, off64_t *position, int whence) {
    *position = lseek(((Output *)cookie)->descriptor, *position, whence);
    return *position < 0 ? -1 : 0;
}

static int close_output(void *cookie) {
    Output *output = cookie;
    int descriptor = output->descriptor;
    interrupts_defer();
    LIST_REMOVE(output, link);
    interrupts_allow();
    free(output);
    return close(descriptor);
}

FILE *output_open(int descriptor) {
    Output *output = checked_memory(calloc(1, sizeof *output));
    cookie_io_functions_t functions = {
        .write = write_output, .seek = seek_output, .close = close_output};
    output->stream = checked_memory(fopencookie(output, "w", functions));
    output->descriptor = descriptor;
    if (isatty(descriptor)) setvbuf(output->stream, NULL, _IOLBF, 0);
    interrupts_defer();
    LIST_INSERT_HEAD(&process.outputs, output, link);
    interrupts_allow();
    return output->stream;
}

// Libraries ask a standard stream for its descriptor, and glibc's `putwchar` and `freopen` take its
// wide buffer for granted. A stream from `fopencookie` has neither.
static FILE *replacement_for(FILE *standard) {
    FILE *stream = output_open(fileno(standard));
    stream->_fileno = standard->_fileno;
    stream->_wide_data = standard->_wide_data;
    return stream;
}

void output_replace_standard_streams(void) {
    stdout = replacement_for(stdout);
    stderr = replacement_for(stderr);
    setvbuf(stderr, NULL, _IONBF, 0);
}

bool output_is_closed_pipe(const FILE *stream) {
    const Output *output;
    LIST_FOREACH (output, &process.outputs, link)
        if (output->stream == stream) return output->error == EPIPE;
    return false;
}
