#include "vm/runtime.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/c_locale.h"
#include "support/os/output.h"

static _Noreturn void stop(Runtime *runtime, StopReason reason, int status) {
    runtime->stop_reason = reason;
    runtime->status = status;
    longjmp(runtime->on_stop, 1);
}

void runtime_exit(Runtime *runtime, int status) { stop(runtime, STOP_EXIT, status); }

void runtime_exit_with_backtrace(Runtime *runtime, int status) {
    stop(runtime, STOP_REPORTED, status);
}

void runtime_fail(Runtime *runtime, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&runtime->message, format, arguments);
    va_end(arguments);
    if (length < 0) checked_memory(NULL);
    runtime->message_length = (size_t)length;
    stop(runtime, STOP_FAILURE, STATUS_FATAL);
}

void runtime_fail_with(Runtime *runtime, const String *message) {
    runtime->message = checked_memory(calloc(message->length + 1, 1));
    runtime->message_length = message->length;
    memcpy(runtime->message, message->bytes, message->length);
    stop(runtime, STOP_FAILURE, STATUS_FATAL);
}

static void out_of_memory(Heap *heap) {
    if (heap->is_refused) runtime_fail((Runtime *)heap, "out of memory: the system has no more");
    runtime_fail((Runtime *)heap, "out of memory: the limit is %zu bytes (see --max-memory)",
                 heap->limit);
}

void *resource_new(Runtime *runtime, size_t bytes, Finaliser *finalise) {
    uint32_t size = (uint32_t)((bytes - 1) / sizeof(Value));
    Resource *resource = (Resource *)object_new(&runtime->heap, TAG_RESOURCE, size);
    memset(((Object *)resource)->fields, 0, size * sizeof(Value));
    resource->finalise = finalise;
    return resource;
}

static void free_external(Heap *heap, Object *object) {
    Runtime *runtime = (Runtime *)heap;
    if (object->tag != TAG_RESOURCE) {
        runtime->free_frames(runtime, object);
        return;
    }
    ((Resource *)object)->finalise(runtime, (Resource *)object);
    cell_free(heap, object);
}

void runtime_init(Runtime *runtime, const RunOptions *options) {
    *runtime = (Runtime){.options = *options, .library_state = VALUE_UNIT};
    heap_init(&runtime->heap, options->memory_limit, out_of_memory);
    runtime->heap.free_external = free_external;
    if (!options->output) runtime->options.output = stdout;
    FILE *files[] = {stdin, runtime->options.output, stderr};
    const char *names[] = {"<stdin>", "<stdout>", "<stderr>"};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        runtime->standard_channels[i] = (Channel){
            .resource = {.count = COUNT_STUCK, .tag = TAG_RESOURCE},
            .file = files[i],
            .name = names[i],
        };
}

static void begin_loss_report(Runtime *runtime) {
    fputs(runtime->stderr_is_mid_line ? "\nerror: " : "error: ", stderr);
    runtime->stderr_is_mid_line = false;
    runtime->lost_output = true;
}

// Also finds the failure of an earlier flush that nobody checked, whose reason is gone.
static void flush_or_report(Runtime *runtime) {
    FILE *output = runtime->options.output;
    int error = fflush(output) != 0 ? errno : 0;
    if (!ferror(output)) return;
    clearerr(output);
    if (output_is_closed_pipe(output)) {
        runtime->lost_output = true;
        return;
    }
    begin_loss_report(runtime);
    fprintf(stderr, "cannot write the program's output%s%s\n", error ? ": " : "",
            error ? c_strerror(error) : "");
}

void runtime_report_loss(Runtime *runtime, const char *format, ...) {
    flush_or_report(runtime);
    begin_loss_report(runtime);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}

bool errors_follow_output(void) {
    struct stat output, errors;
    return fstat(STDOUT_FILENO, &output) == 0 && fstat(STDERR_FILENO, &errors) == 0 &&
           output.st_dev == errors.st_dev && output.st_ino == errors.st_ino;
}

void runtime_report_failure(Runtime *runtime, Backtrace backtrace) {
    flush_or_report(runtime);
    if (runtime->stderr_is_mid_line) fputc('\n', stderr);
    runtime->stderr_is_mid_line = false;
    if (runtime->stop_reason == STOP_FAILURE) {
        const BacktraceLine *at = backtrace_culprit(&backtrace);
        if (at) fprintf(stderr, "%s:%u:%u: ", at->file, at->line, at->column);
        fputs("error: ", stderr);
        fwrite(runtime->message, 1, runtime->message_length, stderr);
        fputc('\n', stderr);
    }
    backtrace_print(&backtrace, stderr);
}

static void print_statistics(const Runtime *runtime) {
    fprintf(stderr, "allocations: %" PRIu64 "\n", runtime->heap.allocations);
    fprintf(stderr, "reuses: %" PRIu64 "\n", runtime->reuses);
    fprintf(stderr, "live-at-exit: %zu\n", heap_live_blocks(&runtime->heap));
    fprintf(stderr, "peak-bytes: %zu\n", runtime->heap.peak);
    fprintf(stderr, "captures: %" PRIu64 "\n", runtime->captures);
    fprintf(stderr, "continuation-copies: %" PRIu64 "\n", runtime->continuation_copies);
}

int runtime_finish(Runtime *runtime) {
    if (runtime->foreign) runtime->finish_foreign(runtime);
    value_drop(&runtime->heap, runtime->library_state);
    if (runtime->event_loop) runtime->close_event_loop(runtime);
    for (Channel *channel; (channel = LIST_FIRST(&runtime->open_channels));)
        channel->resource.finalise(runtime, &channel->resource);
    flush_or_report(runtime);
    if (runtime->options.wants_statistics) {
        if (runtime->stderr_is_mid_line) fputc('\n', stderr);
        print_statistics(runtime);
    }
    free(runtime->message);
    heap_destroy(&runtime->heap);
    return runtime->lost_output && runtime->status == STATUS_OK ? STATUS_FATAL : runtime->status;
}
