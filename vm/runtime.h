// runtime.h: what every engine gives the primitives: a heap, the outside world, a way to stop.
#pragma once

#include <setjmp.h>
#include <stdio.h>
#include <sys/queue.h>

#include "gc/object.h"
#include "vm/backtrace.h"

typedef struct {
    char *const *arguments; // the program's own
    int argument_count;
    size_t memory_limit;
    FILE *output; // stands for the program's standard output, unless it is NULL
    bool wants_statistics, wants_perf_map;
    bool checks_shapes; // in the interpreter (vm/interp/shapes.h); and verifies the low-level IR
    uint32_t register_limit; // for the native engine's allocator, or 0
    struct Profile *profile; // or NULL; see vm/profile/profile.h
} RunOptions;

typedef struct Runtime Runtime;
typedef struct Resource Resource;

// Runs when the last reference goes, perhaps in the middle of a release, so it must not stop the
// program. The object's own memory is freed afterwards.
typedef void Finaliser(Runtime *runtime, Resource *resource);

// The start of an object that stands for something outside the heap, such as a file.
struct Resource {
    int32_t count;
    uint16_t tag, size;
    Finaliser *finalise;
};

// See vm/primitives/channel.h. The standard channels have no finaliser.
typedef struct Channel {
    Resource resource;
    FILE *file; // NULL once closed
    const char *name;
    int write_error; // the first, which the program has been told of
    int text_form;   // of input; see vm/primitives/text.h
    LIST_ENTRY(Channel) link;
} Channel;

typedef enum {
    STOP_EXIT,
    STOP_REPORTED, // a failure whose message the program has given itself
    STOP_FAILURE,  // one whose message is in the runtime
} StopReason;

struct Runtime {
    Heap heap; // first, so that the heap's hooks can find the runtime
    RunOptions options;
    Channel standard_channels[3];
    LIST_HEAD(, Channel) open_channels; // the others; a finaliser takes its channel off the list
    void (*free_frames)(Runtime *runtime, Object *holder); // a fiber or a segment
    struct Foreign *foreign;                               // NULL until the program calls C
    void (*finish_foreign)(Runtime *runtime);
    struct EventLoop *event_loop; // NULL until it is used; see vm/events/loop.h
    void (*close_event_loop)(Runtime *runtime);
    Value library_state; // for Eff's library, whose built-in effects have no state of their own

    // An engine sets `on_stop` before it runs the program; the rest says why it was taken.
    jmp_buf on_stop;
    StopReason stop_reason;
    int status;
    char *message; // of a STOP_FAILURE; from malloc, and followed by a NUL
    size_t message_length;
    bool lost_output, stderr_is_mid_line;

    uint64_t reuses, captures, continuation_copies;

    // The strings of one byte, each filled in on first use and never freed.
    _Alignas(String) char byte_strings[UINT8_MAX + 1][sizeof(String) + sizeof(Value)];
};

void runtime_init(Runtime *runtime, const RunOptions *options);

// A zeroed object of `bytes` that starts with a Resource, and has a count of one.
void *resource_new(Runtime *runtime, size_t bytes, Finaliser *finalise);

// These leave the running program through `on_stop`. A failure has status STATUS_FATAL.
_Noreturn void runtime_exit(Runtime *runtime, int status);
_Noreturn void runtime_exit_with_backtrace(Runtime *runtime, int status);
_Noreturn void runtime_fail(Runtime *runtime, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void runtime_fail_with(Runtime *runtime, const String *message);

// Whether standard error goes to the same terminal, pipe or file as standard output.
bool errors_follow_output(void);

// Prints the failure that stopped the program.
void runtime_report_failure(Runtime *runtime, Backtrace backtrace);

// Says that output was lost where the program cannot be told. It goes on, but the run will fail.
void runtime_report_loss(Runtime *runtime, const char *format, ...) PRINTF_LIKE(2);

// Closes files, flushes output, prints statistics if they were asked for and frees the heap.
// Returns the process's exit status, which is not 0 if output was lost.
int runtime_finish(Runtime *runtime);
