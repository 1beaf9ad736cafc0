// loop.h: the event loop, which a runtime gets on first use, and the watches that wait in it.
//
// A watch waits for one event, and then puts its token in an inbox. The loop holds no reference to
// it and no value of the program's: dropping a watch withdraws it, and no cycle can form. Each
// scheduler has an inbox of its own, so one that runs inside another takes none of its events.
#pragma once

#include "vm/events/timers.h"
#include "vm/runtime.h"

// Last, since it brings the system's own MIN and MAX.
#include <uv.h>

#define OWNER_OF(pointer, Type, member) ((Type *)((char *)(pointer)-offsetof(Type, member)))

typedef struct EventLoop {
    uv_loop_t uv;
    uv_timer_t alarm; // ends a wait when the first of `timers` is due
    Timers timers;
    pid_t owner;
    int socket_error; // why the last attempt on a socket gave nothing, as in primitives/outcome.h
} EventLoop;

typedef struct Watch Watch;

// Stops the program if the system refuses a loop.
EventLoop *loop_of(Runtime *runtime);

// Nanoseconds on a clock that never goes back.
static inline int64_t loop_now(void) { return (int64_t)uv_hrtime(); }

// Closes a handle that came from malloc, and frees it in the loop's next turn.
void loop_discard(uv_handle_t *handle);

// A watch that waits in `list`, a part of `subject`, which it keeps alive. Borrows its arguments.
Value watch_new(Runtime *runtime, Value inbox, Value token, Value subject, Watch **list);

// Moves every watch of the list to its inbox.
void watch_fire_all(Watch **list);
