#include "cli/repl/keyboard.h"

#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

static sigset_t set_mask(int how) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGWINCH);
    sigaddset(&signals, SIGCONT);
    sigprocmask(how, &signals, NULL);
    return signals;
}

bool keyboard_open(Keyboard *keyboard) {
    sigset_t signals = set_mask(SIG_BLOCK);
    signal(SIGINT, SIG_DFL);
    keyboard->signals = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
    return keyboard->signals >= 0;
}

void keyboard_release(void) { set_mask(SIG_UNBLOCK); }
void keyboard_hold(void) { set_mask(SIG_BLOCK); }

KeyboardEvent keyboard_wait(const Keyboard *keyboard, int file) {
    struct pollfd files[] = {{file, POLLIN, 0}, {keyboard->signals, POLLIN, 0}};
    struct signalfd_siginfo received;
    do {
        poll(files, COUNT_OF(files), -1);
        if (read(keyboard->signals, &received, sizeof received) != sizeof received) continue;
        if (received.ssi_signo == SIGINT) return EVENT_INTERRUPT;
        return received.ssi_signo == SIGWINCH ? EVENT_RESIZE : EVENT_CONTINUE;
    } while (!files[0].revents);
    return EVENT_READABLE;
}
