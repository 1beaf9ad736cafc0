#include "cli/repl/undo.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/os/output.h"

enum { READ_END, WRITE_END };
enum { SIGNALLED_STATUS = 128 }; // plus the signal, as shells have it

static int refuse(const char *action) {
    fprintf(stderr, "error: cannot %s: %s\n", action, strerror(errno));
    return STATUS_FATAL;
}

// Has the system kill this process when the supervisor goes. Only one process at a time can ask
// for that, so a worker asks again when its copy has ended.
static void hold_lifeline(const Undo *undo) {
    fcntl(undo->lifeline, F_SETSIG, SIGKILL);
    fcntl(undo->lifeline, F_SETOWN, getpid());
    fcntl(undo->lifeline, F_SETFL, O_ASYNC);
    if (poll(&(struct pollfd){undo->lifeline, POLLIN, 0}, 1, 0) > 0) _exit(STATUS_FATAL);
}

static int supervise(const Undo *undo) {
    int status = 0;
    for (pid_t ended = 0; ended != *undo->worker;)
        if ((ended = wait(&status)) < 0 && errno != EINTR) return refuse("wait for the session");
    return WIFEXITED(status) ? WEXITSTATUS(status) : SIGNALLED_STATUS + WTERMSIG(status);
}

bool undo_start(Undo *undo, Keyboard *keyboard, int *status) {
    signal(SIGINT, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    int lifeline[2];
    void *shared =
        mmap(NULL, sizeof(pid_t), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    bool is_ready = shared != MAP_FAILED && pipe2(lifeline, O_CLOEXEC) == 0 &&
                    prctl(PR_SET_CHILD_SUBREAPER, 1) == 0;
    pid_t first = is_ready ? fork() : -1;
    if (first < 0) {
        *status = refuse("start the session");
        return false;
    }
    *undo = (Undo){keyboard, shared, .lifeline = lifeline[READ_END]};
    if (first > 0) {
        // Unless that worker has handed over already.
        atomic_compare_exchange_strong(undo->worker, &(pid_t){0}, first);
        *status = supervise(undo);
        return false;
    }
    close(lifeline[WRITE_END]);
    hold_lifeline(undo);
    if (!keyboard_open(keyboard)) _exit(refuse("watch for Ctrl-C"));
    return true;
}

// A Ctrl-C from just before the fork has reached only the worker, so it is passed on.
static bool await_commit(const Undo *undo, pid_t copy, int verdict) {
    for (KeyboardEvent event; (event = keyboard_wait(undo->keyboard, verdict)) != EVENT_READABLE;)
        if (event == EVENT_INTERRUPT) kill(copy, SIGINT);
    char byte;
    return read(verdict, &byte, 1) == 1;
}

static void recover(Undo *undo, pid_t copy) {
    *undo->worker = getpid();
    int status = 0;
    waitpid(copy, &status, 0);
    hold_lifeline(undo);
    if (!WIFSIGNALED(status)) return;
    undo->was_interrupted = WTERMSIG(status) == SIGINT;
    if (undo->was_interrupted)
        fputs(isatty(STDERR_FILENO) ? "\nInterrupted.\n" : "Interrupted.\n", stderr);
    else
        fprintf(stderr, "error: the command was stopped: %s\n", strsignal(WTERMSIG(status)));
}

bool undo_begin(Undo *undo) {
    fflush(NULL);
    int verdict[2];
    if (pipe2(verdict, O_CLOEXEC) != 0) {
        refuse("run the command");
        return false;
    }
    pid_t copy = fork();
    if (copy == 0) {
        close(verdict[READ_END]);
        undo->verdict = verdict[WRITE_END];
        hold_lifeline(undo);
        interrupts_catch();
        keyboard_release();
        return true;
    }
    if (copy < 0) refuse("run the command");
    close(verdict[WRITE_END]);
    if (copy > 0 && await_commit(undo, copy, verdict[READ_END])) _exit(STATUS_OK);
    if (copy > 0) recover(undo, copy);
    close(verdict[READ_END]);
    return false;
}

void undo_commit(Undo *undo) {
    keyboard_hold();
    *undo->worker = getpid();
    if (write(undo->verdict, "", 1) != 1) undo_abandon();
    close(undo->verdict);
}

void undo_abandon(void) { _exit(STATUS_FATAL); }
