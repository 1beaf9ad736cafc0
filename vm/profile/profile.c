#include "vm/profile/profile.h"

#include "vm/machine.h"

enum { INTERVAL_NANOSECONDS = 1000 * 1000 };

// Nothing else touches these counts while the timer runs.
static void take_sample(void *context, uint32_t intervals) {
    Profile *profile = context;
    profile->lines.items[as_int(*profile->current)].intervals += intervals;
    profile->samples++;
}

void profile_start(Profile *profile, const Value *globals) {
    static_assert(UNKNOWN_LINE == 0, "a global starts as 0");
    profile->current = &globals[profile->global];
    profile->timer = (CpuTimer){.on_tick = take_sample, .context = profile};
    profile->seconds = -cpu_seconds();
    profile->timer_error = cpu_timer_start(&profile->timer, INTERVAL_NANOSECONDS);
}

void profile_stop(Profile *profile) {
    if (!profile->timer_error) cpu_timer_stop(&profile->timer);
    profile->seconds += cpu_seconds();
}

void profile_resumption_copy(Profile *profile, const Fiber *copy) {
    size_t words = 0;
    for (const Fiber *fiber = copy->innermost; fiber; fiber = fiber == copy ? NULL : fiber->parent)
        words += (size_t)(fiber->base - fiber->sp);
    profile_copy(profile, COPY_RESUMPTION, words * sizeof(Value));
}
