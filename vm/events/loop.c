#include "vm/events/loop.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>
#include <utlist.h>

#include "vm/primitives/primitives.h"
#include "vm/primitives/values.h"

enum { NANOSECONDS_PER_MILLISECOND = 1000000 };

typedef struct {
    Resource resource;
    Watch *fired;
    size_t waiting_count; // of watches that have yet to fire
    int64_t collection_count;
} Inbox;

struct Watch {
    Resource resource;
    Inbox *inbox;
    Value token, subject;
    Watch **list, *prev, *next; // the subject's list, then the inbox's, then none
    Timer timer;
};

static void free_handle(uv_handle_t *handle) { free(handle); }
void loop_discard(uv_handle_t *handle) { uv_close(handle, free_handle); }

static void discard_if_open(uv_handle_t *handle, __attribute__((unused)) void *context) {
    if (!uv_is_closing(handle)) loop_discard(handle);
}

static void close_loop(Runtime *runtime) {
    EventLoop *loop = runtime->event_loop;
    uv_close((uv_handle_t *)&loop->alarm, NULL);
    uv_walk(&loop->uv, discard_if_open, NULL); // a program that fails leaves its sockets behind
    uv_run(&loop->uv, UV_RUN_DEFAULT);
    uv_loop_close(&loop->uv);
    timers_free(&loop->timers);
    free(loop);
}

// The usual soft limit of 1,024 is there for the sake of `select`.
static void lift_descriptor_limit(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
}

static _Noreturn void fail_to_start(Runtime *runtime, int status) {
    runtime_fail(runtime, "cannot start the event loop: %s", uv_strerror(status));
}

EventLoop *loop_of(Runtime *runtime) {
    if (LIKELY(runtime->event_loop)) return runtime->event_loop;
    lift_descriptor_limit();
    EventLoop *loop = checked_memory(calloc(1, sizeof *loop));
    int status = uv_loop_init(&loop->uv);
    if (status != 0) {
        free(loop);
        fail_to_start(runtime, status);
    }
    loop->owner = getpid();
    uv_timer_init(&loop->uv, &loop->alarm);
    runtime->close_event_loop = close_loop;
    return runtime->event_loop = loop;
}

static void move_to(Watch *watch, Watch **list) {
    if (watch->list) DL_DELETE(*watch->list, watch);
    watch->list = list;
    if (list) DL_APPEND(*list, watch);
}

static void fire(Watch *watch) {
    watch->inbox->waiting_count--;
    move_to(watch, &watch->inbox->fired);
}

void watch_fire_all(Watch **list) {
    while (*list) fire(*list);
}

static void fire_on_time(Timer *timer) { fire(OWNER_OF(timer, Watch, timer)); }

static void withdraw(Runtime *runtime, Resource *resource) {
    Watch *watch = (Watch *)resource;
    if (watch->timer.place || (watch->list && watch->list != &watch->inbox->fired))
        watch->inbox->waiting_count--;
    timers_stop(&runtime->event_loop->timers, &watch->timer);
    move_to(watch, NULL);
    value_drop(&runtime->heap, watch->subject);
    value_drop(&runtime->heap, from_object(watch->inbox));
}

Value watch_new(Runtime *runtime, Value inbox, Value token, Value subject, Watch **list) {
    Watch *watch = resource_new(runtime, sizeof *watch, withdraw);
    watch->inbox = (Inbox *)as_object(value_dup(inbox));
    watch->inbox->waiting_count++;
    watch->token = token;
    watch->subject = value_dup(subject);
    move_to(watch, list);
    return from_object(watch);
}

PRIMITIVE(WATCH_TIME) {
    Watch *watch = (Watch *)as_object(watch_new(runtime, args[0], args[1], VALUE_UNIT, NULL));
    watch->timer.expire = fire_on_time;
    timers_start(&loop_of(runtime)->timers, &watch->timer, as_int(args[2]));
    return from_object(watch);
}

// A use of the watch that the optimiser cannot remove.
PRIMITIVE(WATCH_KEEP) { return VALUE_UNIT; }

PRIMITIVE(LOOP_TIME) { return from_int(loop_now()); }

// Its watches kept it alive, so it is empty.
static void forget_inbox(__attribute__((unused)) Runtime *runtime,
                         __attribute__((unused)) Resource *inbox) {}

// A forked process, such as the REPL makes, must not share the kernel's part of the loop.
static void adopt_after_fork(Runtime *runtime, EventLoop *loop) {
    if (loop->owner == getpid()) return;
    loop->owner = getpid();
    int status = uv_loop_fork(&loop->uv);
    if (status != 0) fail_to_start(runtime, status);
}

PRIMITIVE(INBOX_NEW) {
    adopt_after_fork(runtime, loop_of(runtime));
    return from_object(resource_new(runtime, sizeof(Inbox), forget_inbox));
}

// libuv may run a timer just before it blocks, and would then block without a time limit.
static void end_turn(uv_timer_t *alarm) { uv_stop(alarm->loop); }

static void set_alarm(EventLoop *loop) {
    int64_t due = timers_next_due(&loop->timers);
    if (due == NEVER) return;
    int64_t delay = MAX(due - loop_now(), 0) + NANOSECONDS_PER_MILLISECOND - 1;
    uv_update_time(&loop->uv);
    uv_timer_start(&loop->alarm, end_turn, (uint64_t)delay / NANOSECONDS_PER_MILLISECOND, 0);
}

static void run_turn(EventLoop *loop, bool blocks) {
    if (blocks) set_alarm(loop);
    uv_run(&loop->uv, blocks ? UV_RUN_ONCE : UV_RUN_NOWAIT);
    uv_timer_stop(&loop->alarm);
    timers_expire(&loop->timers, loop_now());
}

static Value take_tokens(Runtime *runtime, Inbox *inbox) {
    Value tokens = VALUE_NIL;
    while (inbox->fired) {
        Watch *last = inbox->fired->prev;
        tokens = value_cons(runtime, last->token, tokens);
        move_to(last, NULL);
    }
    return tokens;
}

// The first turn never blocks if there is a token already, and is taken all the same, so that
// watches which fire at once do not starve the others.
PRIMITIVE(INBOX_COLLECT) {
    Inbox *inbox = (Inbox *)as_object(args[0]);
    bool waits = as_int(args[1]) && inbox->waiting_count;
    do {
        bool blocks = waits && !inbox->fired;
        if (blocks) primitive_FLUSH(runtime, args);
        run_turn(loop_of(runtime), blocks);
    } while (waits && !inbox->fired);
    inbox->collection_count++;
    return take_tokens(runtime, inbox);
}

PRIMITIVE(INBOX_COLLECTIONS) { return from_int(((Inbox *)as_object(args[0]))->collection_count); }
