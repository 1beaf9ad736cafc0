#include "cli/command.h"

#include <pthread.h>
#include <signal.h>

#include "cli/standard_streams.h"
#include "support/os/output.h"
#include "support/pages.h"

// Only the pages that are touched cost memory.
#define LARGEST_STACK ((size_t)4 << 30)
#define SMALLEST_STACK ((size_t)16 << 20)
enum { STACK_SHARE = 8 }; // of a limited address space

typedef struct {
    Command *command;
    char **words;
    int status;
} Job;

static void *run_job(void *argument) {
    Job *job = argument;
    Compilation c;
    compilation_init(&c);
    interrupts_catch();
    job->status = standard_streams_finish(job->command(&c, job->words));
    interrupts_uncatch();
    compilation_free(&c);
    return NULL;
}

static bool run_on_stack(Job *job, size_t stack_bytes) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    bool has_started = pthread_create(&thread, &attributes, run_job, job) == 0;
    pthread_attr_destroy(&attributes);
    if (!has_started) return false;
    interrupts_mask(SIG_BLOCK);
    pthread_join(thread, NULL);
    interrupts_mask(SIG_UNBLOCK);
    return true;
}

int command_run(Command *command, char **words) {
    standard_streams_prepare();
    Job job = {command, words, STATUS_OK};
    size_t stack_bytes = MAX(pages_reservable(LARGEST_STACK, STACK_SHARE), SMALLEST_STACK);
    while (stack_bytes >= SMALLEST_STACK && !run_on_stack(&job, stack_bytes)) stack_bytes /= 4;
    if (stack_bytes < SMALLEST_STACK) run_job(&job);
    return job.status;
}
