#include "support/os/cpu_timer.h"

#include <errno.h>
#include <unistd.h>

// Not SIGPROF, which a C library that the program calls may want for a profiler of its own.
#define TICK_SIGNAL (SIGRTMIN + 5)

// The manual's name for the field, which glibc long left undefined.
#ifndef sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid
#endif

static void on_signal(int number, siginfo_t *info, void *registers) {
    (void)number, (void)registers;
    if (info->si_code != SI_TIMER) return;
    const CpuTimer *timer = info->si_value.sival_ptr;
    timer->on_tick(timer->context, 1 + (uint32_t)info->si_overrun);
}

int cpu_timer_start(CpuTimer *timer, uint32_t interval_nanoseconds) {
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID,
                             .sigev_signo = TICK_SIGNAL,
                             .sigev_value.sival_ptr = timer};
    event.sigev_notify_thread_id = gettid();
    if (timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &timer->id) != 0) return errno;

    struct sigaction action = {.sa_sigaction = on_signal,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
    sigaction(TICK_SIGNAL, &action, &timer->old_action);
    sigset_t tick;
    sigemptyset(&tick);
    sigaddset(&tick, TICK_SIGNAL);
    pthread_sigmask(SIG_UNBLOCK, &tick, NULL);

    struct timespec interval = {.tv_nsec = interval_nanoseconds};
    timer_settime(timer->id, 0, &(struct itimerspec){interval, interval}, NULL);
    return 0;
}

void cpu_timer_stop(CpuTimer *timer) {
    timer_delete(timer->id);
    // Ignoring a signal discards one that is pending, which would otherwise end the process.
    sigaction(TICK_SIGNAL, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
    sigaction(TICK_SIGNAL, &timer->old_action, NULL);
}

double cpu_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
