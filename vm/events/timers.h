// timers.h: things to do at given times, in a binary heap. Starting and stopping one take
// logarithmic time and no system call.
//
// A libuv timer is ten times the size, and outlives its owner by a turn of the loop.
#pragma once

#include "support/base.h"

// Lives inside its owner, and starts zeroed but for `expire`.
typedef struct Timer {
    void (*expire)(struct Timer *timer);
    size_t place; // in the heap, from 1; 0 while it is stopped
} Timer;

typedef struct {
    int64_t due;
    Timer *timer;
} TimerEntry;

typedef struct {
    TimerEntry *entries; // the first is unused
    size_t count, capacity;
} Timers;

#define NEVER INT64_MAX

// Makes `timer` expire at `due`, unless it is already to expire sooner.
void timers_start(Timers *timers, Timer *timer, int64_t due);
void timers_stop(Timers *timers, Timer *timer); // it need not be running

int64_t timers_next_due(const Timers *timers); // or NEVER

// Stops each timer that is due by `now`, earliest first, and calls its `expire`.
void timers_expire(Timers *timers, int64_t now);

void timers_free(Timers *timers);
