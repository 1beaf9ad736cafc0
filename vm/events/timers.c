#include "vm/events/timers.h"

#include <stdlib.h>

static void put(Timers *timers, size_t place, TimerEntry entry) {
    timers->entries[place] = entry;
    entry.timer->place = place;
}

// Fills the hole at `place` with `entry`, after moving the hole up or down to where that belongs.
static void settle(Timers *timers, size_t place, TimerEntry entry) {
    const TimerEntry *entries = timers->entries;
    for (; place > 1 && entry.due < entries[place / 2].due; place /= 2)
        put(timers, place, entries[place / 2]);
    for (size_t child; (child = 2 * place) <= timers->count; place = child) {
        if (child < timers->count && entries[child + 1].due < entries[child].due) child++;
        if (entry.due <= entries[child].due) break;
        put(timers, place, entries[child]);
    }
    put(timers, place, entry);
}

static size_t add_place(Timers *timers) {
    if (++timers->count >= timers->capacity) {
        timers->capacity = MAX(2 * timers->capacity, 64);
        timers->entries =
            checked_memory(realloc(timers->entries, timers->capacity * sizeof(TimerEntry)));
    }
    return timers->count;
}

void timers_start(Timers *timers, Timer *timer, int64_t due) {
    if (timer->place && timers->entries[timer->place].due <= due) return;
    settle(timers, timer->place ? timer->place : add_place(timers), (TimerEntry){due, timer});
}

void timers_stop(Timers *timers, Timer *timer) {
    if (!timer->place) return;
    TimerEntry last = timers->entries[timers->count--];
    if (last.timer != timer) settle(timers, timer->place, last);
    timer->place = 0;
}

int64_t timers_next_due(const Timers *timers) {
    return timers->count ? timers->entries[1].due : NEVER;
}

void timers_expire(Timers *timers, int64_t now) {
    while (timers_next_due(timers) <= now) {
        Timer *timer = timers->entries[1].timer;
        timers_stop(timers, timer);
        timer->expire(timer);
    }
}

void timers_free(Timers *timers) { free(timers->entries); }
