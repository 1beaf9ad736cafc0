// cpu_timer.h: interrupts the calling thread at intervals of the processor time that it uses.
// A thread that waits uses none, so its system calls are left alone.
#pragma once

#include <signal.h>
#include <time.h>

#include "support/base.h"

typedef struct {
    // Runs in a signal handler, on the alternate stack if the thread has one. The system may look
    // at the clock less often than it was asked to, so several `intervals` may have passed.
    void (*on_tick)(void *context, uint32_t intervals);
    void *context;

    timer_t id;
    struct sigaction old_action;
} CpuTimer;

// The caller sets the first two fields, and must not move the timer until it has stopped it.
// Returns 0, or an `errno` value if the timer has not started.
int cpu_timer_start(CpuTimer *timer, uint32_t interval_nanoseconds);
void cpu_timer_stop(CpuTimer *timer);

// The processor time that this thread has used.
double cpu_seconds(void);
