// ticker.c: a library that installs a signal handler, as a profiler does, in each of several ways.
#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>

sighandler_t iso_signal(int number, sighandler_t handler) __asm__("__sysv_signal");
int unhooked_sigaction(int number, const struct sigaction *action,
                       struct sigaction *old) __asm__("__sigaction");

typedef enum { NOT_YET, BY_SIGACTION, BY_SIGNAL, BY_ISO_SIGNAL, UNHOOKED } Way;

// Uses far more stack than a fiber has.
static void on_tick(int number) {
    volatile char room[1 << 14];
    for (size_t i = 0; i < sizeof room; i++) room[i] = (char)number;
}

// An ISO handler must install itself again each time.
static void on_iso_tick(int number) {
    iso_signal(number, on_iso_tick);
    on_tick(number);
}

int start_ticking(int way) {
    struct sigaction action = {.sa_handler = on_tick, .sa_flags = SA_RESTART};
    switch (way) {
    case BY_SIGACTION: sigaction(SIGPROF, &action, NULL); break;
    case BY_SIGNAL: signal(SIGPROF, on_tick); break;
    case BY_ISO_SIGNAL: iso_signal(SIGPROF, on_iso_tick); break;
    case UNHOOKED: unhooked_sigaction(SIGPROF, &action, NULL); break;
    default: return 0;
    }
    return setitimer(ITIMER_PROF, &(struct itimerval){{0, 1000}, {0, 1000}}, NULL);
}

__attribute__((constructor)) static void start_if_asked(void) {
    const char *way = getenv("TICKER_WAY");
    if (way) start_ticking(*way - '0');
}
